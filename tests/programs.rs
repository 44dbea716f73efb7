//! `camlaw run` prints what `ocaml` does. Each `programs/NAME.out` is OCaml's output, as the
//! conformance tests check.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

fn run(file: &Path) -> Output {
    Command::new(env!("CARGO_BIN_EXE_camlaw")).arg("run").arg(file).output().unwrap()
}

/// The exit status, standard output and standard error.
fn run_source(name: &str, source: &str) -> (Option<i32>, String, String) {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension("ml");
    fs::write(&file, source).unwrap();
    let Output { status, stdout, stderr } = run(&file);
    (status.code(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

#[test]
fn programs_print_what_ocaml_prints() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs");
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = files.filter(|file| file.extension().unwrap() == "ml").collect();
    assert!(!programs.is_empty());
    for program in programs {
        let (done, expected) = (run(&program), fs::read(program.with_extension("out")).unwrap());
        let errors = String::from_utf8_lossy(&done.stderr);
        assert!(done.status.success(), "{}: {errors}", program.display());
        let lines = |text: &[u8]| -> Vec<String> {
            text.split(|byte| *byte == b'\n').map(|line| line.escape_ascii().to_string()).collect()
        };
        let (actual, expected) = (lines(&done.stdout), lines(&expected));
        let first_difference = actual.iter().zip(&expected).find(|(a, b)| a != b);
        assert_eq!(first_difference, None, "{}", program.display());
        assert_eq!(actual.len(), expected.len(), "{}", program.display());
    }
}

#[test]
fn an_uncaught_exception_gives_status_2_after_the_output_so_far() {
    let source =
        r#"let () = print_string "before"; if true then failwith "oh"; print_string "after""#;
    let (status, output, errors) = run_source("uncaught", source);
    assert_eq!((status, output.as_str()), (Some(2), "before"));
    assert!(errors.contains(r#"Failure("oh")"#), "{errors}");
}

#[test]
fn exit_passes_handlers_and_sets_the_status() {
    let source = r#"let () = prerr_string "aside"; try exit 259 with _ -> print_string "caught""#;
    assert_eq!(run_source("exits", source), (Some(3), String::new(), "aside".to_owned()));
}

#[test]
fn an_opaque_call_stops_the_run_when_it_is_made() {
    let source = r#"let clocks = [Sys.time] let () = print_string "before"; print_float (List.hd clocks ())"#;
    let (status, output, errors) = run_source("opaque", source);
    assert_eq!(output, "before");
    assert!(status != Some(0) && errors.contains("no model of `Sys.time`"), "{errors}");
}

#[test]
fn comparing_a_cycle_ends_with_a_message() {
    let source = "type t = N | C of t ref let r = ref N let () = r := C r; ignore (r = r)";
    let (status, _, errors) = run_source("cycle", source);
    assert!(status != Some(0) && errors.contains("never ends"), "{errors}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_loop_that_allocates_runs_in_bounded_memory() {
    // Under a limit of 1 GB, it allocates 1.6 GB in cycles, then 2 GB behind a few cells.
    let source = "type t = { mutable self : t option; data : int array }
        let () = for i = 1 to 10_000 do
          let node = { self = None; data = Array.make 10_000 i } in node.self <- Some node
        done
        let () = for _ = 1 to 2_000 do ignore (Sys.opaque_identity (ref (String.make 1_000_000 'x'))) done";
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("allocates.ml");
    fs::write(&file, source).unwrap();
    let script = r#"ulimit -v 1000000 && exec "$0" run "$1""#;
    let done =
        Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_camlaw")]).arg(file).output();
    assert!(done.as_ref().unwrap().status.success(), "{done:?}");
}
