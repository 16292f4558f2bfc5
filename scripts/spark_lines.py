"""Runs cyk over the lines of a text file with Spark, and writes one JSON object for each.

    spark-submit scripts/spark_lines.py CYK GRAMMAR INPUT OUTPUT [--partitions N] [-- COMMAND OPTION…]

The command is `count` unless one is given. OUTPUT is a folder that must not exist yet. Each result
has its `input`, and `line` counts within its partition. CYK must run on the workers' system.
"""

import argparse
import shlex
import sys
from pathlib import Path

from pyspark import RDD, SparkContext, SparkFiles


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cyk", type=Path)
    parser.add_argument("grammar", type=Path)
    parser.add_argument("input")
    parser.add_argument("output")
    parser.add_argument("--partitions", type=int)
    own = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    options, (command, *rest) = parser.parse_args(sys.argv[1:own]), sys.argv[own + 1 :] or ["count"]
    binary, grammar = options.cyk.name, options.grammar.name

    # A rejected line (exit code 1) has its own result, and must not fail the job. Any other code does.
    script = '"$@" || [ $? = 1 ]'

    with SparkContext(appName="cyk") as spark:
        spark.addFile(str(options.cyk.resolve()))
        spark.addFile(str(options.grammar.resolve()))
        lines: RDD[str] = spark.textFile(options.input, options.partitions)
        # Shipped files lie in a worker's own folder on a cluster, and in the driver's in local mode.
        is_local = str(spark.master).partition("[")[0] == "local"
        folder = SparkFiles.getRootDirectory() if is_local else "."
        call = [f"{folder}/{binary}", command, f"{folder}/{grammar}", *rest]
        call += ["--lines", "-", "--format", "json", "--threads", "1"]
        lines.pipe(shlex.join(["sh", "-c", script, "sh", *call]), checkCode=True).saveAsTextFile(options.output)


if __name__ == "__main__":
    main()
