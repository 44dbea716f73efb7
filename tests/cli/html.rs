//! The page that `--html` writes.

use std::process::Command;

use super::{Folder, TRUE_GOAL};

const HOSTILE: &str = r#"</pre><script>alert(1)</script><img src=x onerror="alert(2)">&lt;"#;

const GOALS: &str = "
type ring = Nil | Link of ring ref
let next r = match !r with Link s -> s | Nil -> r
let swap a b = let t = !a in a := !b; b := t
let by_sums a b = a := !a + !b; b := !a - !b; a := !a - !b
[@@@prove
let reads_back r x = (r := x; !r) === (r := x; x)
let aliased a b = by_sums a b === swap a b
let closed () = (let r = ref Nil in r := Link r; r) =~= ref Nil
let dice () = Random.int 2 + Random.int 2 === Random.int 3]";

fn page() -> (Folder, String) {
    let text = format!(
        "(* {HOSTILE} *)\n[@@@prove let text r = (r := {{|{HOSTILE}|}}) === (r := \"<b>\")]"
    );
    let folder = Folder::with(&[("a.ml", GOALS), ("<i>&.ml", &text), ("broken.ml", "let <u> = 1")]);
    folder.camlaw("verify . --timeout 600 --html page.html").exits(2);
    let page = folder.read("page.html");
    (folder, page)
}

/// The text between each `start` and the next `end`.
fn between<'t>(text: &'t str, start: &str, end: &str) -> Vec<&'t str> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

fn without_tags(markup: &str) -> String {
    format!(">{markup}").split('<').map(|part| part.split_once('>').unwrap().1).collect()
}

#[test]
fn it_has_each_verdict_with_its_derivation_or_its_stores() {
    let (_, page) = page();
    assert!(
        page.contains(">1 proved<")
            && page.contains(">4 refuted<")
            && page.contains("class=\"error\"")
    );
    let marked: Vec<String> =
        between(&page, "<mark>", "</mark>").into_iter().map(without_tags).collect();
    assert!(marked.contains(&"cput r x; x1 &lt;- cget r;".to_owned()), "{marked:?}");
    assert!(page.contains("cputget</a></span><code class=\"law\">cput r s; v &lt;- cget r; k v"));

    let stores = between(&page, "aria-label=\"", "\"");
    let expected = [
        "a = ℓ1, b = ℓ1, ℓ1 holds 1",
        "a = ℓ1, b = ℓ1, ℓ1 holds 0",
        "a = ℓ1, b = ℓ1, ℓ1 holds 1",
        "result = ℓ1, ℓ1 holds Link ℓ1",
        "result = ℓ1, ℓ1 holds Nil",
    ];
    assert_eq!(stores[3..], expected);
    assert_eq!(
        between(&page, "class=\"chance\">", "<"),
        ["1/4", "1/2", "1/4", "1/3", "1/3", "1/3"]
    );

    let rows: Vec<String> =
        between(&page, "<tr><td><pre>", "</tr>").into_iter().map(without_tags).collect();
    assert!(
        rows.iter().any(|row| row.starts_with("let swap a b") && row.contains("def swap")),
        "{rows:?}"
    );
}

#[test]
fn it_links_only_to_itself_and_is_the_same_each_time() {
    let (_, first) = page();
    let links = between(&first, " href=\"", "\"");
    assert!(links.len() > 5);
    for link in links {
        assert!(first.contains(&format!(" id=\"{}\"", link.strip_prefix('#').unwrap())), "{link}");
    }
    for markup in ["<script", "<img", "<i>", "<u>", "<link", "url(", "@import"] {
        assert!(!first.contains(markup), "{markup}");
    }
    assert_eq!(first, page().1);
}

#[test]
fn each_goal_is_shown_as_it_was_written() {
    let source = "module type S = sig val z : int [@@@law let zero (x : int) = x + z === (x)] end
module M : S = struct let z = 0 end
[@@@prove
let one () = [1] === [1]
(* Of the next. *)
let two x = x + 0 === x [@@unbounded]]";
    let folder = Folder::with(&[("a.ml", source)]);
    folder.camlaw("verify a.ml --html a.html").exits(0);
    let page = folder.read("a.html");
    let shown: Vec<String> =
        between(&page, "class=\"claim\">", "</div>").into_iter().map(without_tags).collect();
    let written = [
        "let zero (x : int) = x + z === (x)",
        "let one () = [1] === [1]",
        "let two x = x + 0 === x [@@unbounded]",
    ];
    assert_eq!(shown, written);
}

#[test]
fn it_never_replaces_a_source() {
    let folder = Folder::with(&[("a.ml", TRUE_GOAL), ("b.ml", TRUE_GOAL)]);
    folder.camlaw("verify --html a.ml b.ml").exits(2).says("would replace this source");
    assert_eq!(folder.read("a.ml"), TRUE_GOAL);
}

/// Runs beside the page, in a frame of which it is, and replaces itself by what it finds.
const PROBE: &str = r#"<iframe src="page.html" width="1280" height="720" onload="probe(this.contentDocument)"></iframe>
<script>function probe(page) {
  const all = selector => [...page.querySelectorAll(selector)];
  const within = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
  const box = element => element.getBoundingClientRect();
  document.body.textContent = 'FOUND' + JSON.stringify({
    foreign: all('script, img, i, u').length,
    text: page.body.textContent,
    labels: all('.cell text').length,
    clipped: all('.cell text').filter(it => !within(box(it), box(it.parentNode.querySelector('rect')))).length
      + all('svg path, svg text').filter(it => !within(box(it), box(it.closest('svg')))).length,
    marked: page.defaultView.getComputedStyle(page.querySelector('.term mark')).backgroundColor,
    scrolls: page.documentElement.scrollWidth > page.documentElement.clientWidth,
  }).replace(/[<>&\xa0]/g, it => '\\u00' + it.charCodeAt(0).toString(16)) + 'END';
}</script>"#;

#[test]
#[ignore = "needs chromium"]
fn chromium_lays_it_out_and_keeps_text_as_text() {
    let (folder, _) = page();
    folder.write("probe.html", PROBE);
    let options = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                   --disable-component-update --disable-sync --allow-file-access-from-files --dump-dom";
    let is_root = folder.shell("id -u").stdout.trim() == "0";
    let output = Command::new("chromium")
        .args(options.split_whitespace().chain(is_root.then_some("--no-sandbox")))
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(folder.path("probe.html"))
        .output()
        .expect("chromium is needed");
    let document = String::from_utf8_lossy(&output.stdout);
    let found = between(&document, "<body>FOUND", "END</body>");
    let found: serde_json::Value = serde_json::from_str(found.first().expect(&document)).unwrap();
    assert_eq!(
        (&found["foreign"], &found["clipped"], &found["scrolls"]),
        (&0.into(), &0.into(), &false.into())
    );
    assert!(
        found["labels"].as_u64() >= Some(16) && found["marked"] == "rgb(255, 233, 166)",
        "{found}"
    );
    let text = found["text"].as_str().unwrap();
    assert!(text.contains(&format!("(* {HOSTILE} *)")) && text.contains("<i>&.ml"), "{text}");
}
