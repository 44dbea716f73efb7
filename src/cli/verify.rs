//! The command `verify`, once or at each change.

use std::collections::HashMap;
use std::io;
use std::mem::ManuallyDrop;
use std::path::Path;

use camlaw::{Message, Options, Project, Report, Verdict, Verification, Watch};

use super::arguments::{Effort, ReportFormat, Verify};
use super::{BAD_INPUT, NOT_ALL, Outcome, SUCCESS, console, kept};

pub fn verify(arguments: &Verify) -> Outcome {
    let Effort { timeout, jobs } = arguments.effort;
    let options: Options =
        Options { goal: arguments.goal.clone(), timeout, jobs, explain: arguments.explain };
    if arguments.watch {
        return watch(arguments, options);
    }
    let progress: console::Progress = console::Progress::start();
    let project: ManuallyDrop<Project> = kept(Project::load_within(&arguments.paths, &options));
    let verification: Verification =
        project.verify(&options, &|done, all| progress.count(done, all));
    drop(progress);
    deliver(arguments, &project, verification)
}

/// Ends only if the report can no longer be printed.
fn watch(arguments: &Verify, options: Options) -> Outcome {
    let mut watch: Watch =
        Watch::new(arguments.paths.clone(), options, arguments.witness.is_some());
    while let Some(project) = watch.next() {
        let progress: console::Progress = console::Progress::start();
        let round: Option<(Verification, String)> =
            watch.verify(&project, &|done, all| progress.count(done, all));
        drop(progress);
        let Some((verification, account)) = round else { continue };
        let outcome: Outcome = deliver(arguments, &project, verification);
        if console::output_is_lost() {
            return outcome.map(|_| SUCCESS);
        }
        console::tell(&outcome.err());
        console::note(&format!("{account}; waiting for a change\n\n"));
    }
    Ok(SUCCESS)
}

/// Prints the report, and writes the files that were asked for.
fn deliver(arguments: &Verify, project: &Project, verification: Verification) -> Outcome {
    let report: &Report = &verification.report;
    match arguments.format {
        ReportFormat::Json => console::print(&report.to_json())?,
        ReportFormat::Sarif => console::print(&report.to_sarif())?,
        ReportFormat::Text => {
            console::tell(report.errors.iter().chain(&report.warnings));
            console::print(&report.to_text(console::look(&io::stdout())))?;
        }
    }
    if let Some(folder) = &arguments.witness {
        write_witnesses(project, report, folder)?;
    }
    if let Some(path) = &arguments.html {
        project.write_file(path, verification.to_html())?;
    }
    if !report.errors.is_empty() {
        return Ok(BAD_INPUT);
    }
    let status: u8 = if report.all_proved() { SUCCESS } else { NOT_ALL };
    if let Some(path) = &arguments.certificate {
        project.write_file(path, verification.certificate().to_json())?;
    }
    Ok(status)
}

fn write_witnesses(project: &Project, report: &Report, folder: &Path) -> Result<(), Message> {
    std::fs::create_dir_all(folder).map_err(|error| {
        Message::error(folder, format!("cannot make this folder: {}", error.kind()))
    })?;
    let mut uses: HashMap<String, usize> = HashMap::new();
    for goal in &report.goals {
        let Verdict::Refuted { counterexample } = &goal.verdict else { continue };
        let Some(program) = &counterexample.witness else { continue };
        // A goal may be named by an operator, and goals of several files may share a name.
        let stem: String = goal.name.replace('/', "%");
        let name: String = match uses.entry(stem.clone()).and_modify(|uses| *uses += 1).or_insert(1)
        {
            1 => format!("{stem}.ml"),
            uses => format!("{stem}.{uses}.ml"),
        };
        project.write_file(&folder.join(name), program)?;
    }
    Ok(())
}
