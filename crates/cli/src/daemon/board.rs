//! Runs a job again and again, and keeps the outcome of each job's last act.

use crate::db::Busy;
use crate::render::output::{BAD, FAINT, GOOD, Output, PLAIN, STRONG};
use crate::sinks::Rebuff;
use anyhow::Result;
use jiff::Timestamp;
use serde_json::json;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// After a destination has refused for good.
const PAUSE_FOR_MENDING: Duration = Duration::from_secs(3600);

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Outcome {
    #[default]
    Ok,
    /// A check has found one.
    Problem,
    Failed,
    /// Another copy is doing the job.
    Waiting,
}

pub struct Act {
    pub outcome: Outcome,
    pub text: String,
    /// It is logged only if it tells something new.
    pub is_routine: bool,
}

#[derive(Clone, Default)]
pub(super) struct Standing {
    pub outcome: Outcome,
    pub last_success: Option<Timestamp>,
}

pub struct Board {
    jobs: Mutex<BTreeMap<String, Standing>>,
    output: Mutex<Output>,
}

impl Outcome {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Problem => "problem",
            Self::Failed => "failed",
            Self::Waiting => "waiting",
        }
    }

    pub(super) fn is_healthy(self) -> bool {
        matches!(self, Self::Ok | Self::Waiting)
    }
}

impl Board {
    pub fn new(output: Output) -> Self {
        Self { jobs: Mutex::default(), output: output.into() }
    }

    pub(super) fn jobs(&self) -> MutexGuard<'_, BTreeMap<String, Standing>> {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `every` runs from the end of one act to the start of the next.
    pub fn repeat(&self, job: &str, every: Duration, mut work: impl FnMut() -> Result<Act>) -> ! {
        self.jobs().insert(job.into(), Standing::default());
        let (mut backoff, mut last) = (Duration::ZERO, None);
        loop {
            let (start, mut pause) = (Instant::now(), every);
            let attempt = std::panic::catch_unwind(std::panic::AssertUnwindSafe(&mut work));
            let act = attempt
                .unwrap_or_else(|_| Err(anyhow::anyhow!("it has crashed")))
                .unwrap_or_else(|error| {
                    backoff = (2 * backoff).clamp(Duration::from_millis(250), LONGEST_PAUSE);
                    let asked = error
                        .downcast_ref::<Rebuff>()
                        .map(|rebuff| rebuff.retry_after.unwrap_or(PAUSE_FOR_MENDING));
                    let is_busy = error.is::<Busy>();
                    pause = if is_busy { every } else { backoff.max(asked.unwrap_or_default()) };
                    Act {
                        outcome: if is_busy { Outcome::Waiting } else { Outcome::Failed },
                        text: format!("{error:#}"),
                        is_routine: is_busy,
                    }
                });
            if act.outcome != Outcome::Failed {
                backoff = Duration::ZERO;
            }
            self.jobs().entry(job.into()).and_modify(|standing| {
                standing.outcome = act.outcome;
                standing.last_success =
                    (act.outcome == Outcome::Ok).then(Timestamp::now).or(standing.last_success);
            });
            if !act.is_routine || last.as_ref() != Some(&act.text) {
                self.log(job, &act, start.elapsed());
            }
            last = Some(act.text);
            std::thread::sleep(pause);
        }
    }

    fn log(&self, job: &str, Act { outcome, text, .. }: &Act, took: Duration) {
        let (at, text) = (
            format!("{:.3}", Timestamp::now()),
            text.split_whitespace().collect::<Vec<_>>().join(" "),
        );
        let value = json!({ "kind": "act", "at": at, "job": job, "outcome": outcome.name(), "seconds": took.as_secs_f64(), "text": text });
        let style = if outcome.is_healthy() { GOOD } else { BAD };
        let mut output = self.output.lock().unwrap_or_else(PoisonError::into_inner);
        // A full disk or a closed pipe must not stop the jobs.
        let _ = output.either(
            &value,
            &[
                (FAINT, &at),
                (STRONG, &format!(" {job} ")),
                (style, outcome.name()),
                (PLAIN, &format!(": {text}")),
            ],
        );
        let _ = output.flush();
    }
}
