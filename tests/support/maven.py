"""Apache Kafka and the Java example, resolved and built by Maven. `make test-kafka` runs this."""

import shutil
import subprocess
import sys

from tests.support.data import ROOT

BROKER, EXAMPLE = ROOT / "tests/kafka/broker", ROOT / "examples/java"


def classpath(project):
    listed = ROOT / "build" / f"{project.name}.classpath"
    sources = [project / "pom.xml", *project.glob("src/**/*.java")]
    classes = project / "target/classes"
    is_built = listed.exists() and (project == BROKER or classes.exists())
    if not is_built or listed.stat().st_mtime < max(each.stat().st_mtime for each in sources):
        if not shutil.which("mvn") or not shutil.which("java"):
            sys.exit("Apache Kafka needs Java 17 or later, and Maven")
        listed.unlink(missing_ok=True)
        goals = ["compile", "dependency:build-classpath", f"-Dmdep.outputFile={listed}"]
        subprocess.run(["mvn", "--quiet", "--batch-mode", *goals], cwd=project, check=True)
    return f"{classes}:{listed.read_text().strip()}"


def java(project, main, heap="128m"):
    """The command, tuned to start quickly on few cores."""
    options = [f"-Xmx{heap}", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xss512k"]
    options += ["-Djava.net.preferIPv4Stack=true", "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn"]
    return ["java", *options, "-cp", classpath(project), main]


if __name__ == "__main__":
    for each in (BROKER, EXAMPLE):
        classpath(each)
