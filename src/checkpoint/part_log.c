#include "checkpoint/part_log.h"

#include "base/crc32.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_of_curves(const struct part_log *log)
{
    return log->spec->search.method == METHOD_ECM;
}

/* Curves have a file for each first sigma, and the paths of all begin so. */
static struct path prefix_of_curves(const struct part_log *log)
{
    const struct search_spec *spec = log->spec;
    return path_print("%s/%s-%" PRIu64 "-%" PRIu64 "-",
                      checkpoint_folder_of(log->table, log->number).text,
                      spec->exhaustive ? "all" : "first", spec->search.b1, spec->search.b2);
}

/* The name stands for all that decides what a part covers and what it reports. */
static struct path path_of(const struct part_log *log)
{
    const struct search_spec *spec = log->spec;
    const struct search *search = &spec->search;
    if (is_of_curves(log))
        return path_print("%s%" PRIu64 ENDING_CURVES, prefix_of_curves(log).text, search->first);
    struct buffer settings = {0};
    buffer_print(&settings, "%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %d %d %s",
                 search->first, search->last, search->b1, search->b2, spec->b2_done,
                 spec->exhaustive, spec->by_stages,
                 log->known_factors != NULL ? log->known_factors : "1");
    uint32_t checksum = crc32_of(settings.text, settings.length);
    buffer_clear(&settings);
    return path_print("%s/%s-%08" PRIX32 ENDING_PARTS,
                      checkpoint_folder_of(log->table, log->number).text,
                      method_name(search->method), checksum);
}

/* A line begins with its line feed, so that a torn one spoils no other. */
void part_log_append(const struct part_log *log, const struct logged_parts *done)
{
    if (log->table == NULL)
        return;
    uint64_t sigma = is_of_curves(log) ? log->spec->search.first : 0;
    struct buffer line = {0};
    buffer_print(&line, "\n%" PRIu64 " %" PRIu64 " %" PRIu64 " %u %.6f %s",
                 is_of_curves(log) ? sigma : done->parts, done->first - sigma, done->count,
                 done->stage, done->seconds, done->factors != NULL ? done->factors : "1");
    buffer_print(&line, " %08" PRIX32, crc32_of(line.text + 1, line.length - 1));
    struct path path = path_of(log), folder = path_folder(path.text);
    int descriptor = folder_make(path_folder(folder.text).text) && folder_make(folder.text)
                         ? open(path.text, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666)
                         : -1;
    if (descriptor >= 0) {
        file_write(descriptor, line.text, line.length);
        close(descriptor);
    }
    buffer_clear(&line);
}

static bool parse_line(const struct part_log *log, char *line, struct logged_parts *done)
{
    char *checksum = strrchr(line, ' ');
    if (checksum == NULL ||
        strtoul(checksum, NULL, 16) != crc32_of(line, (size_t)(checksum - line)))
        return false;
    *checksum = '\0';
    uint64_t choice = strtoull(line, &line, 10);
    done->parts = is_of_curves(log) ? 0 : (unsigned)choice;
    done->first = strtoull(line, &line, 10) + (is_of_curves(log) ? choice : 0);
    done->count = strtoull(line, &line, 10);
    done->stage = (unsigned)strtoul(line, &line, 10);
    done->seconds = strtod(line, &line);
    done->factors = line[0] == ' ' && strcmp(line, " 1") != 0 ? line + 1 : NULL;
    if (is_of_curves(log))
        return done->first >= ECM_LEAST_SIGMA;
    return choice > 0 && choice <= UINT_MAX && done->first <= choice && done->count <= 1;
}

struct log_reading {
    const struct part_log *log;
    part_log_visitor *visit;
    void *context;
};

static void read_file(const struct log_reading *reading, const char *path)
{
    FILE *file = fopen(path, "re");
    if (file == NULL)
        return;
    char *line = NULL;
    struct logged_parts done;
    for (size_t room = 0; getline(&line, &room, file) > 0;) {
        if (parse_line(reading->log, line, &done))
            reading->visit(reading->context, &done);
    }
    free(line);
    fclose(file);
}

static void read_if_like_curves(void *context, const char *path)
{
    const struct log_reading *reading = context;
    if (!path_ends_in(path, ENDING_CURVES))
        return;
    struct path prefix = prefix_of_curves(reading->log);
    if (strncmp(path, prefix.text, strlen(prefix.text)) == 0)
        read_file(reading, path);
}

void part_log_read(const struct part_log *log, part_log_visitor *visit, void *context)
{
    struct log_reading reading = {log, visit, context};
    if (log->table == NULL)
        return;
    if (is_of_curves(log)) {
        folder_visit(checkpoint_folder_of(log->table, log->number).text, read_if_like_curves,
                     &reading);
    } else {
        read_file(&reading, path_of(log).text);
    }
}

static void take_cut(void *parts, const struct logged_parts *done)
{
    *(unsigned *)parts = done->parts;
}

unsigned part_log_cut(const struct part_log *log)
{
    unsigned parts = 0;
    part_log_read(log, take_cut, &parts);
    return parts;
}
