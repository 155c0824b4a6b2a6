"""Runs SQL on a Spark cluster with two executor processes. Requests and results are lines of JSON."""

import json
import os
import sys
import time

import pyspark
from pyspark.sql import SparkSession

QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"

os.environ.update(
    SPARK_HOME=os.path.dirname(pyspark.__file__),
    SPARK_LOCAL_IP="127.0.0.1",
    SPARK_SCALA_VERSION="2.13",
    SPARK_WORKER_DIR=os.getcwd(),
)
# The JVM inherits the standard output, and may write to it.
results = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
spark = SparkSession.builder.config(map={
    "spark.master": "local-cluster[2, 1, 1024]",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.memory": "3g",
    "spark.ui.enabled": False,
    "spark.ui.showConsoleProgress": False,
    "spark.sql.shuffle.partitions": 2,
    # On a few rows, compiling and planning again take longer than they save.
    "spark.sql.adaptive.enabled": False,
    "spark.sql.codegen.wholeStage": False,
    "spark.driver.extraJavaOptions": QUICK_START,
    "spark.executor.extraJavaOptions": QUICK_START,
    "spark.sql.session.timeZone": "America/New_York",
    "spark.sql.ansi.enabled": os.environ.get("OBDA_SPARK_ANSI", "true"),
}).getOrCreate()


def executors():
    """The driver is listed among them."""
    return spark.sparkContext._jsc.sc().getExecutorMemoryStatus().size() - 1


deadline = time.time() + 180
while executors() < 2:
    assert time.time() < deadline, "the executors do not start"
    time.sleep(0.2)

for line in sys.stdin:
    request, rows = json.loads(line), []
    fresh = ["USE default", "DROP DATABASE IF EXISTS obda CASCADE", "CREATE DATABASE obda", "USE obda"]
    try:
        for statement in (fresh if request.get("fresh") else []) + request["statements"]:
            rows = spark.sql(statement).collect()
        result = {"Ok": [[None if cell is None else str(cell) for cell in row] for row in rows]}
    except Exception as error:
        result = {"Err": str(error)[:600]}
    print(json.dumps(result), file=results, flush=True)
spark.stop()
