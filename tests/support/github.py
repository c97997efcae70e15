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
_COMMANDS = {
    # In place of pip, the folder to install goes on Python's path, and its versions are recorded.
    # If that folder has no package, the sunical under test runs.
    "python": f"""
        [ "$2" = pip ] || PYTHONPATH="$RUNNER_TEMP/installed" exec "{sys.executable}" "$@"
        ln -s "$4" "$RUNNER_TEMP/installed"
        cat "$PIP_CONSTRAINT" "$PIP_BUILD_CONSTRAINT" > "$RUNNER_TEMP/versions"
    """,
    # gh sends its arguments to `_Run._gh`, and gets back a status and an output.
    "gh": """
        echo "$*" >&"$ASK"
        read -r status output <&"$ANSWER"
        echo "$output"
        exit "$status"
    """,
    "sleep": "",
}
_DISPATCH = re.compile(
    r"api repos/me/sun/actions/workflows/(\S+)/dispatches -f ref=trunk"
    r" -f inputs\[commit]=(\w+) -F return_run_details=true --jq \.workflow_run_id"
)


def git(folder, *arguments):
    owner = ["-c", "user.name=Owner", "-c", "user.email=owner@example.org"]
    command = [program("git"), *owner, "-C", folder, *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


class GitHub:
    def __init__(self, folder, project):
        """Takes the files in `project` as a new repository, which then is the owner's clone."""
        self.folder, self.project, self.bare = folder, project, folder / "host.git"
        self.pages_on, self.site, self.deployed, self.summary = True, {}, [], ""
        # How many of the next deployments fail, and how many begin at the commit before.
        self.failures = self.stale_starts = 0
        for name, script in _COMMANDS.items():
            write(folder / "bin" / name, f"#!/usr/bin/env bash\n{script}\n").chmod(0o755)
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

    def run(self, name, before_step=lambda step: None, commit=None, given=""):
        """Runs a workflow, from the newest commit or another. Returns whether it succeeded."""
        workflow = yaml.safe_load(git(self.bare, "show", f"trunk:.github/workflows/{name}"))
        (job,) = workflow["jobs"].values()
        if "uses" in job:
            return self.run(Path(job["uses"]).name, before_step)
        run = _Run(self, self.folder / name, commit or self.commits()[0], workflow.get("env", {}))
        run.context["inputs.commit"] = given
        for step in job["steps"]:
            before_step(step)
            run.take(step)
        if (summary := run.temp / "summary").exists():
            self.summary = summary.read_text(encoding="utf-8")
        if (versions := run.temp / "versions").exists():
            self.versions = versions.read_text()
        return run.context["job.status"] == "success"


def release(folder, versions):
    """Tags a release of sunical, which holds only its list of versions. Gives its address."""
    write(folder / "constraints.txt", versions)
    git(folder, "init", "-q")
    git(folder, "add", ".")
    git(folder, "commit", "-qm", "Release")
    git(folder, "tag", tag := f"v{len(git(folder, 'tag').split()) + 1}")
    return f"git+{folder.as_uri()}@{tag}"


class _Run:
    def __init__(self, host, temp, commit, variables):
        self.host, self.temp, self.commit, self.variables = host, temp, commit, variables
        shutil.rmtree(temp, ignore_errors=True)
        self.work = temp / "work"
        self.work.mkdir(parents=True)
        self.started = []  # Whether each run that this one started has succeeded.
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
            if "ref" not in inputs:
                git(self.work, "fetch", "-q", "--depth=1", "origin", self.commit)
                git(self.work, "checkout", "-q", self.commit)
        elif action == "actions/upload-pages-artifact":
            self.artifact = files_in(self.work / inputs["path"])
        elif action == "actions/deploy-pages" and self.host.failures:
            self.host.failures -= 1
            self.context["job.status"] = "failure"
        elif action == "actions/deploy-pages" and self.commit not in self.host.deployed:
            self.host.site = self.artifact
            self.host.deployed.append(self.commit)

    def _shell(self, step):
        assert "${{" not in step["run"]  # A value must arrive as a variable, never as code.
        given = {
            key: re.sub(r"\$\{\{ (.*?) }}", lambda match: self.context[match[1]], value)
            for key, value in (self.variables | step.get("env", {})).items()
        }
        (questions, ask), (answer, answers) = os.pipe(), os.pipe()
        runner = {
            "ASK": str(ask),
            "ANSWER": str(answer),
            "PATH": f"{self.host.folder / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "GITHUB_REF_NAME": "trunk",
            "GITHUB_REPOSITORY": "me/sun",
            "GITHUB_SHA": self.commit,
            "GITHUB_STEP_SUMMARY": str(self.temp / "summary"),
            "RUNNER_TEMP": str(self.temp),
            "TMPDIR": str(self.temp),
        }
        command = [program("bash"), "-eo", "pipefail", "-c", step["run"]]
        variables = os.environ | runner | given
        shell = subprocess.Popen(command, cwd=self.work, env=variables, pass_fds=(ask, answer))
        os.close(ask)
        os.close(answer)
        with shell, os.fdopen(questions) as asked, os.fdopen(answers, "w") as answering:
            for line in asked:
                print(*self._gh(line.strip()), file=answering, flush=True)
        if shell.returncode:
            self.context["job.status"] = "failure"

    def _gh(self, arguments):
        if dispatch := _DISPATCH.fullmatch(arguments):
            is_stale = self.host.stale_starts > 0
            self.host.stale_starts -= is_stale
            commit = self.host.commits()[is_stale]
            self.started.append(self.host.run(dispatch[1], commit=commit, given=dispatch[2]))
            return 0, len(self.started) - 1
        run = re.fullmatch(r"run watch (\d+) --exit-status --interval \d+", arguments)[1]
        return int(not self.started[int(run)]), ""
