"""A stand-in for GitHub: a bare repository, and a runner for the workflows' own shell steps.

The actions and the order of runs are imitated from GitHub's documentation. Like the real Pages,
as others report it, this one ignores a second deployment of one commit.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

from support.feeds import files_in, program, write

URL = "https://me.example.org/sun"
# pip is skipped, since sunical is already installed. gh only records what it is asked.
_COMMANDS = {
    "python": f'[ "$2" = pip ] || exec "{sys.executable}" -P "$@"',
    "gh": 'echo "$*" >> "$RUNNER_TEMP/gh"',
}


def git(folder, *arguments):
    owner = ["-c", "user.name=Owner", "-c", "user.email=owner@example.org"]
    command = [program("git"), *owner, "-C", folder, *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


class GitHub:
    def __init__(self, folder, project):
        """Takes the files in `project` as a new repository, which then is the owner's clone."""
        self.folder, self.project, self.bare = folder, project, folder / "host.git"
        self.pages_on, self.site, self.deployed, self.summary = True, {}, [], ""
        for name, script in _COMMANDS.items():
            write(folder / "bin" / name, f"#!/bin/sh\n{script}\n").chmod(0o755)
        git(folder, "init", "-q", "--bare", "-b", "trunk", self.bare)
        git(project, "init", "-q", "-b", "trunk")
        git(project, "remote", "add", "origin", self.bare)
        git(project, "add", ".")
        git(project, "commit", "-qm", "Initial commit")
        git(project, "push", "-qu", "origin", "trunk")

    def commits(self):
        return git(self.bare, "rev-list", "trunk").split()

    def push(self, name, text):
        """The owner changes a file."""
        git(self.project, "pull", "-q")
        write(self.project / name, text)
        git(self.project, "add", "--force", name)
        git(self.project, "commit", "-qm", "Edit")
        git(self.project, "push", "-q")

    def run(self, name, before_step=lambda step: None):
        """Runs a workflow, and any that it starts. Returns whether it succeeded."""
        text = git(self.bare, "show", f"trunk:.github/workflows/{name}")
        (job,) = yaml.safe_load(text)["jobs"].values()
        if "uses" in job:
            return self.run(Path(job["uses"]).name, before_step)
        run = _Run(self)
        for step in job["steps"]:
            before_step(step)
            run.take(step)
        if (summary := run.temp / "summary").exists():
            self.summary = summary.read_text(encoding="utf-8")
        succeeded = run.context["job.status"] == "success"
        if (calls := run.temp / "gh").exists():
            started = re.fullmatch(r"workflow run (\S+) --ref trunk\n", calls.read_text())
            assert self.run(started[1])
        return succeeded


class _Run:
    def __init__(self, host):
        self.host, self.commit = host, host.commits()[0]
        shutil.rmtree(host.folder / "runner", ignore_errors=True)
        self.temp, self.work = host.folder / "runner", host.folder / "runner" / "work"
        self.work.mkdir(parents=True)
        self.context = {
            "job.status": "success",
            "github.token": "token",
            "steps.pages.outputs.base_url": URL if host.pages_on else "",
        }

    def take(self, step):
        is_well = self.context["job.status"] == "success"
        conditions = {
            None: is_well,
            "always()": True,
            "steps.pages.outcome == 'failure'": is_well and not self.host.pages_on,
        }
        if conditions[step.get("if")]:
            (self._shell if "run" in step else self._action)(step)

    def _action(self, step):
        action, inputs = step["uses"].partition("@")[0], step.get("with", {})
        if action == "actions/checkout":
            depth = [] if inputs.get("fetch-depth") == 0 else ["--depth=1"]
            git(self.work, "clone", "-q", *depth, self.host.bare.as_uri(), ".")
        elif action == "actions/upload-pages-artifact":
            self.artifact = files_in(self.work / inputs["path"])
        elif action == "actions/deploy-pages" and self.commit not in self.host.deployed:
            self.host.site = self.artifact
            self.host.deployed.append(self.commit)

    def _shell(self, step):
        assert "${{" not in step["run"]  # A value must arrive as a variable, never as code.
        given = {
            key: re.sub(r"\$\{\{ (.*?) }}", lambda match: self.context[match[1]], value)
            for key, value in step.get("env", {}).items()
        }
        runner = {
            "PATH": f"{self.host.folder / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "GITHUB_REF_NAME": "trunk",
            "GITHUB_STEP_SUMMARY": str(self.temp / "summary"),
            "RUNNER_TEMP": str(self.temp),
        }
        command = [program("bash"), "-eo", "pipefail", "-c", step["run"]]
        if subprocess.run(command, cwd=self.work, env=os.environ | runner | given).returncode:
            self.context["job.status"] = "failure"
