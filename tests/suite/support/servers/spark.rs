use super::{Cells, Server};
use obda_playground::Dialect;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

/// A cluster on loopback, behind `spark.py`.
pub struct Spark(Child, TempDir);

impl Spark {
    pub fn start() -> Self {
        let (folder, mut python) = (tempfile::tempdir().unwrap(), Command::new("python3"));
        python.args(["-c", include_str!("spark.py")]).current_dir(folder.path());
        let log = std::fs::File::create(folder.path().join("log")).unwrap();
        Self(python.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log).spawn().unwrap(), folder)
    }

    fn ask(&mut self, request: serde_json::Value) -> Result<Cells, String> {
        writeln!(self.0.stdin.as_mut().unwrap(), "{request}").unwrap();
        let line = BufReader::new(self.0.stdout.as_mut().unwrap()).lines().next();
        let line = line.unwrap_or_else(|| panic!("{}", std::fs::read_to_string(self.1.path().join("log")).unwrap()));
        serde_json::from_str(&line.unwrap()).unwrap()
    }
}

/// Waiting closes its input, upon which it stops the cluster.
impl Drop for Spark {
    fn drop(&mut self) {
        _ = self.0.wait();
    }
}

impl Server for Spark {
    fn dialect(&self) -> Dialect {
        Dialect::Spark
    }

    fn run(&mut self, sql: &str) -> Result<Cells, String> {
        self.ask(serde_json::json!({ "statements": [sql] }))
    }

    fn replace(&mut self, script: &str) {
        self.ask(serde_json::json!({ "fresh": true, "statements": Vec::from_iter(script.split_terminator(";\n")) }))
            .unwrap();
    }
}
