"""Plays one sequence in a folder of its own, and holds each command to the checks."""

import json
import os
import shlex
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from random import Random

import checks
import exports
from checks import Fault, require
from commands import MAIN_TABLE, Merge, Sweep
from knowledge import Table

HANG_SECONDS = int(os.environ.get("RUN_TIMEOUT", 120))


class Player:
    def __init__(self, settings, folder):
        self.settings, self.folder = settings, folder
        self.transcript = []  # of the shell commands that change something, and the last one
        self.last_output = ""

    def files(self):
        """All but the log of runs, which is for people."""
        return {
            str(path.relative_to(self.folder)): path.read_bytes()
            for path in Path(self.folder).rglob("*")
            if path.is_file() and path.suffix != ".runs" and "mpi" not in path.parts
        }

    def run(self, words, ranks=1, by_older=False):
        launch = [*self.settings.mpirun, "-np", str(ranks)] if ranks > 1 else []
        program = self.settings.older if by_older else self.settings.llsweep
        self.transcript.append(shlex.join([*launch, program, *words]))
        # Launches that share a session folder race to make and remove it.
        environment = launch and os.environ | {"OMPI_MCA_orte_tmpdir_base": f"{self.folder}/mpi"}
        with subprocess.Popen(
            [*launch, program, *words], cwd=self.folder, env=environment or None, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        ) as process:  # fmt: skip
            try:
                self.last_output = process.communicate(timeout=HANG_SECONDS)[0]
            except subprocess.TimeoutExpired:
                (process.terminate if launch else process.kill)()  # mpirun has ranks to end
                raise Fault("hangs") from None
        return process.returncode

    def write(self, name, lines):
        Path(self.folder, name).write_text("".join(f"{line}\n" for line in lines))
        self.transcript.append(f"printf '%s\\n' {shlex.join(lines)} >{name}")

    def shell(self, command):
        self.transcript.append(command)
        subprocess.run(command, shell=True, cwd=self.folder, check=True)

    def check_own_checks(self, name, table, by_older=False):
        for check in ["verify"] + ["certify"] * bool(table.proofs):
            require(self.run([check, name], by_older=by_older) == 0, f"{check} fails")
            self.transcript.pop()

    def check_export(self, name):
        require(self.run(["export", name, "--gimps"]) == 0, "export: fails")
        lines = [json.loads(text) for text in self.last_output.splitlines() if text[0] == "{"]
        exports.check_lines(lines, Table(self.files(), name), self.settings.older is not None)
        if not lines:
            return
        self.write("results.txt", list(map(json.dumps, lines)))
        require(self.run(["verify", name, "--against", "results.txt"]) == 0, "export: refused")
        i = Random(str(len(self.transcript))).randrange(len(lines))
        for altered in exports.alterations(lines[i]):
            self.write("results.txt", list(map(json.dumps, [*lines[:i], altered, *lines[i + 1 :]])))
            status = self.run(["verify", name, "--against", "results.txt"])
            require(status == 1, "export: an altered line is accepted:", altered)

    def check_repeat(self, command, files):
        for words in command.invocations():
            require(self.run(words) == 0, "repeat: fails")
            is_idle = isinstance(command, Merge) or "nothing to do" in self.last_output
            require(is_idle, "repeat: has something to do")
            require(self.files() == files, "repeat: changes a file")
            self.transcript.pop()

    def is_refused(self, command, words, status_of_refusal):
        files = self.files()
        status = self.run(words, command.ranks)
        require(status in (0, status_of_refusal), "status:", status)
        require(status == 0 or self.files() == files, "refusal: changes a file")
        # More ranks than cores get a warning of their own.
        require("warning" not in self.last_output or command.ranks > 1, "warns")
        return status != 0

    def end_array(self, table, refused):
        """As array.sbatch does. The tasks of a refused array that did run are thrown away."""
        if refused:
            self.shell(f"rm -r {table}.shards")
            return
        shards = sorted(Path(self.folder).glob(f"{table}.shards/*.csv"))
        names = [str(path.relative_to(self.folder)) for path in shards]
        require(self.run(["merge", *names, "-o", table]) == 0, "array: not merged")
        require("warning" not in self.last_output, "array: its merge warns")
        self.shell(f"rm -f {table}.shards/progress")

    def play(self, command):
        files = self.files()
        before = Table(files, command.table)
        if isinstance(command, Merge):
            if not all(name in files for name in command.sources):
                return  # the commands that were to make one have been refused
            sources = [before, *(Table(files, name) for name in command.sources)]
            refusals, status = {checks.merge_is_refused(sources)}, 1
        else:
            sources, refusals, status = [before], checks.sweep_refusals(command, before), 2
        is_array = isinstance(command, Sweep) and command.as_array
        if is_array:
            self.shell(f"mkdir -p {command.table}.shards")
        refused = any([self.is_refused(command, words, status) for words in command.invocations()])
        if is_array:
            self.end_array(command.table, refused)
        require(refused in refusals, "refusal: without cause" if refused else "refusal: missing")

        earlier_files, files = files, self.files()
        if refused and (is_array or files == earlier_files):
            return
        changed = {path for path, _ in files.items() ^ earlier_files.items()}
        require(all(path.startswith(command.table) for path in changed), "changes another file")
        after = Table(files, command.table)
        checks.check_truth(after)
        checks.check_no_new_errors(sources, after)
        for source in sources:
            checks.check_nothing_lost(source, after)
        if isinstance(command, Merge):
            checks.check_nothing_gained(sources, after, after.by_number)
        elif not refused:
            checks.check_sweep(command, before, after)
        if files != earlier_files:
            self.check_own_checks(command.table, after)
        if not refused:
            self.check_repeat(command, files)
        if not refused and isinstance(command, Sweep) and command.mishap:
            self.play_mishap(command, earlier_files, files)

    def play_mishap(self, sweep, earlier_files, files):
        """Leaves the files as a mishap would have. The same command has to mend them."""
        name, done = sweep.table, Table(files, sweep.table)
        header, *rows = files[name].decode().splitlines()
        old_header, *old_rows = earlier_files.get(name, header.encode()).decode().splitlines()
        proved = [
            f"{name}.proofs/{number}.proof"
            for number in sorted(sweep.numbers())
            if done.proof(number) and checks.asks_for_proof(sweep, number)
        ]
        if sweep.mishap.startswith("proofs") and proved:
            # Not in place, since merge may have linked the file to another table's.
            cut = "head -c 70 $proof >cut && mv cut $proof"
            harm = "rm $proof" if sweep.mishap == "proofs deleted" else cut
            self.shell(f"for proof in {shlex.join(proved)}; do {harm}; done")
        elif sweep.mishap.startswith("killed") and old_header == header and rows != old_rows:
            appended = [row for row in reversed(rows) if row not in old_rows]
            is_early = sweep.mishap == "killed before the rows"
            self.write(name, [header, *old_rows, *([] if is_early else appended)])
        else:
            return
        before = Table(earlier_files, name)
        require(self.run(sweep.invocations()[0]) == 0, "mishap: not mended")
        files = self.files()
        after = Table(files, name)
        checks.check_truth(after)
        if sweep.mishap != "proofs cut short":  # which counts as an error that was mended
            checks.check_no_new_errors([done], after)
        checks.check_nothing_lost(before if sweep.mishap.endswith("rows") else done, after)
        checks.check_sweep(sweep, before, after)
        self.check_own_checks(name, after)
        self.check_repeat(sweep, files)

    def play_older(self, command):
        """Whatever the older release does is let pass, but a table that it spoils is put aside."""
        plain = replace(command, as_array=False) if isinstance(command, Sweep) else command
        for words in plain.invocations():
            self.run(words, by_older=True)
        files = self.files()
        try:
            table = Table(files, command.table)
            checks.check_truth(table)
            self.check_own_checks(command.table, table, by_older=True)
        except Fault:
            self.shell(f"rm -rf {command.table}*")


def play(settings, commands):
    """None if all is well. Otherwise the kind of the fault, and a shell script that shows it."""
    with tempfile.TemporaryDirectory(dir=settings.scratch) as folder:
        player = Player(settings, folder)
        try:
            for command in commands:
                for name, lines in command.inputs().items():
                    player.write(name, lines)
                (player.play_older if command.by_older else player.play)(command)
            if MAIN_TABLE in player.files():
                player.check_export(MAIN_TABLE)
        except Fault as fault:
            remarks = [*player.last_output.splitlines()[-4:], f"FAULT: {fault}"]
            script = ['cd "$(mktemp -d)"', *player.transcript, *(f"# {line}" for line in remarks)]
            return fault.kind, "\n".join(script)
    return None
