//! Measures whole processes.

use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use wait4::{ResUse, Wait4};

#[derive(Clone, Copy)]
pub struct Cost {
    pub milliseconds: f64,
    pub megabytes: f64,
}

pub fn once(command: &mut Command) -> (ExitStatus, Cost) {
    let started: Instant = Instant::now();
    let ResUse { status, rusage } = command
        .stdout(Stdio::null())
        .spawn()
        .and_then(Wait4::wait4)
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let cost: Cost = Cost {
        milliseconds: started.elapsed().as_secs_f64() * 1e3,
        megabytes: rusage.maxrss as f64 / 1e6,
    };
    (status, cost)
}

fn successful(command: &mut Command) -> Cost {
    let (status, cost): (ExitStatus, Cost) = once(command);
    assert!(status.success(), "{command:?} failed, so its time means nothing");
    cost
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median cost of each command. They take turns, so that a busy machine slows all alike,
/// for five rounds or two seconds, whichever is longer.
pub fn in_turn<const N: usize>(mut commands: [Command; N]) -> [Cost; N] {
    let started: Instant = Instant::now();
    let mut rounds: Vec<[Cost; N]> = Vec::new();
    while rounds.len() < 5 || started.elapsed() < Duration::from_secs(2) {
        rounds.push(commands.each_mut().map(successful));
    }
    std::array::from_fn(|index| Cost {
        milliseconds: median(rounds.iter().map(|round| round[index].milliseconds).collect()),
        megabytes: median(rounds.iter().map(|round| round[index].megabytes).collect()),
    })
}
