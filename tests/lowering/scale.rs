//! Long input stays flat, and no match or chain of calls blows up.

use camlaw_ir::{Node, Program, print};

use crate::{lower, output};

/// The number of terms, and their greatest depth.
fn measure(program: &Program) -> (usize, usize) {
    assert_eq!(program.unsupported(), []);
    let mut level: Vec<Node> = program.globals.iter().filter_map(|it| it.body.node()).collect();
    let (mut size, mut depth) = (0, 0);
    while !level.is_empty() {
        (size, depth) = (size + level.len(), depth + 1);
        std::mem::take(&mut level).into_iter().for_each(|node| node.children(&mut level));
    }
    (size, depth)
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_blocks_and_lists_stay_flat() {
    let steps = [
        "incr r;",
        "let x = x + !r in",
        "let a, x = (x, !r) in",
        "let Some x = Some x in",
        "let () = r := x in",
    ];
    let mut programs: Vec<String> = steps
        .iter()
        .map(|step| format!("let f r x = {} x", step.repeat(3000).replace("inlet", "in let")))
        .collect();
    programs.push(format!("let f r = [{}]", "!r;".repeat(3000)));
    for text in programs {
        let (size, depth) = measure(&lower(&text));
        assert!(size < 40_000 && depth < 10, "{size} terms, {depth} deep: {}", &text[..40]);
    }
}

#[test]
fn a_diagonal_match_is_linear_and_right() {
    let width = 40;
    let row = |on: [usize; 2], off: &str| {
        joined(width, ", ", |at| if on.contains(&at) { "true" } else { off }.into())
    };
    let cases = joined(width / 2, "\n", |case| {
        format!("| {} -> {case}", row([2 * case, 2 * case + 1], "_"))
    });
    let calls = [[14, 15], [15, 16], [38, 39]]
        .map(|on| format!("let () = print_int (f ({}))", row(on, "false")));
    let program = lower(&format!("let f = function {cases} | _ -> -1\n{}", calls.join("\n")));
    assert!(measure(&program).0 < 2000);
    assert_eq!(output(&program), "7-119");
}

#[test]
fn a_product_of_alternatives_is_linear() {
    let program = lower(&format!(
        "let f = function {} -> 1 | _ -> 0",
        joined(50, ", ", |_| "(1 | 2 | 3)".into())
    ));
    assert!(measure(&program).0 < 5000);
}

#[test]
fn nested_cases_that_are_reached_twice_are_shared() {
    let text =
        format!("let f x = {}0{}", "(match x with 1 | 2 -> ".repeat(40), " | _ -> 1)".repeat(40));
    assert!(measure(&lower(&text)).0 < 2000);
}

#[test]
fn deep_terms_are_printed_in_linear_room() {
    camlaw::with_large_stack(|| {
        let text = format!(
            "let f r = {}(){}",
            "while !r do incr (ref 0); ".repeat(2000),
            " done".repeat(2000)
        );
        let program = lower(&text);
        assert!(print(&program).len() < 2000 * 1500);
        assert!(Program::from_json(&program.to_json()).unwrap() == program);
    });
}

#[test]
fn deep_patterns_and_chains_of_calls_are_linear() {
    camlaw::with_large_stack(|| {
        let pattern = format!("let f {}a{} = a + 1", "(".repeat(500), ", 1)".repeat(500));
        assert!(measure(&lower(&pattern)).0 < 500 * 20);
        let calls = format!("let () = print_int ({}0{})", "succ (".repeat(500), ")".repeat(500));
        assert!(measure(&lower(&calls)).1 < 50);
        assert_eq!(output(&lower(&calls)), "500");
    });
}
