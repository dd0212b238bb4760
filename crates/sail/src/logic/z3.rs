//! One long-lived `z3` process, started when it is first needed.
//!
//! Each script starts from a reset and is limited in steps, so the answer depends on the script
//! alone. The process ends with ours, when its input closes.

use std::{
    io::{BufRead, BufReader, Write},
    path::{Path, PathBuf},
    process::{Child, ChildStdout, Command, Stdio},
    sync::{Mutex, PoisonError},
};

use dashu_base::Signed;
use dashu_int::IBig;

use super::{
    Kind,
    search::{Answer, Value},
    smt::{Formula, Problem, Solver, Unknown},
};

/// The time limit is only there for the parts of z3 that do not count their steps.
const PRELUDE: &str = "(reset)\n(set-option :rlimit 500000)\n(set-option :timeout 10000)\n";
const END: &str = "end-of-answer";

static PROCESS: Mutex<Option<Process>> = Mutex::new(None);

pub(super) struct Z3<'a>(pub(super) &'a Path);

struct Process {
    program: PathBuf,
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Solver for Z3<'_> {
    fn solve(&self, problem: &Problem) -> Answer {
        let printed = self.run(&script(problem)).unwrap_or_default().replace("(- ", "-");
        let mut words = printed.split(['(', ')', ' ', '\n', '\r']).filter(|it| !it.is_empty());
        match words.next() {
            Some("unsat") => Answer::Impossible,
            Some("sat") => {
                let values = words.skip(1).step_by(2).map(|word| match word {
                    "true" | "false" => Some(Value::Bool(word == "true")),
                    _ => word.parse().ok().map(Value::Int),
                });
                let pairs =
                    problem.variables().zip(values).map(|((_, var), value)| Some((var, value?)));
                pairs.collect::<Option<_>>().map_or(Answer::Unknown, Answer::Possible)
            }
            _ => Answer::Unknown,
        }
    }
}

fn script(problem: &Problem) -> String {
    let declarations = problem.unknowns.iter().enumerate().map(|(index, unknown)| match unknown {
        Unknown::Var(var) if var.kind == Kind::Bool => format!("(declare-const v{index} Bool)\n"),
        Unknown::Product(factors) => {
            let factors: String = factors.iter().map(|it| format!(" v{it}")).collect();
            format!("(define-fun v{index} () Int (*{factors}))\n")
        }
        _ => format!("(declare-const v{index} Int)\n"),
    });
    let question = format!("(assert {})\n(check-sat)\n", formula(&problem.formula));
    let values = problem.variables().map(|(index, _)| format!("(get-value (v{index}))\n"));
    declarations.chain([question]).chain(values).collect()
}

fn numeral(value: &IBig) -> String {
    if value.is_negative() { format!("(- {})", -value) } else { value.to_string() }
}

fn formula(it: &Formula) -> String {
    let each = |parts: &[Formula]| parts.iter().map(formula).collect::<Vec<_>>().join(" ");
    match it {
        Formula::Is(index, value) => format!("(= v{index} {value})"),
        Formula::AtLeast(multiples, bound) => {
            let terms: String = multiples
                .iter()
                .map(|(by, index)| format!(" (* {} v{index})", numeral(by)))
                .collect();
            format!("(>= (+ 0{terms}) {})", numeral(bound))
        }
        Formula::All(parts) => format!("(and true {})", each(parts)),
        Formula::Any(parts) => format!("(or false {})", each(parts)),
    }
}

impl Z3<'_> {
    fn run(&self, script: &str) -> Option<String> {
        let mut slot = PROCESS.lock().unwrap_or_else(PoisonError::into_inner);
        let running = slot.take().filter(|it| it.program == self.0);
        let mut process = running.or_else(|| Process::start(self.0))?;
        let printed = process.exchange(script)?;
        *slot = Some(process);
        Some(printed)
    }
}

impl Process {
    fn start(program: &Path) -> Option<Process> {
        let mut command = Command::new(program);
        command.arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().ok()?;
        let output = BufReader::new(child.stdout.take()?);
        Some(Process { program: program.to_owned(), child, output })
    }

    fn exchange(&mut self, script: &str) -> Option<String> {
        let request = format!("{PRELUDE}{script}(echo \"{END}\")\n");
        self.child.stdin.as_mut()?.write_all(request.as_bytes()).ok()?;
        let mut printed = String::new();
        loop {
            let mut line = String::new();
            self.output.read_line(&mut line).ok().filter(|length| *length > 0)?;
            if line.contains(END) {
                return Some(printed);
            }
            printed += &line;
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
