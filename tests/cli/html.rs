//! The HTML report, in headless Chromium.

use crate::groups::store;
use crate::support::{LOAD, MAIN, Project, optional_program};

const MARKUP: &str = "</code><img src=x onerror=alert(1)><script>document.title=1</script>&amp;";

/// What a function of `probe.js` sees in the page. `None` without a browser.
fn probe(project: &Project, page: &str, function: &str) -> Option<String> {
    let browser = optional_program(&["chromium", "chromium-browser", "google-chrome"])?;
    let script = format!("<script>{}\n{function}(); report()</script>", include_str!("probe.js"));
    project.write("page.html", page.replace("</body>", &script));
    let mut command = project.command(browser);
    command.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--window-size=1400,900",
        "--user-data-dir=profile",
    ]);
    command.arg("--dump-dom").arg(format!("file://{}/page.html", project.folder.display()));
    let dom = String::from_utf8(command.output().unwrap().stdout).unwrap();
    let findings = dom.rsplit_once("<output>").and_then(|(_, rest)| rest.split_once("</output>"));
    Some(findings.unwrap_or_else(|| panic!("the probe did not run: {dom}")).0.to_owned())
}

fn page(project: &Project, flags: &str) -> String {
    project.treelens(&format!("diff old new --format html {flags}")).success()
}

#[test]
fn the_page_works_in_a_browser_and_shows_markup_as_text() {
    let project = Project::new();
    let filler: String = (0..30).map(|number| format!("setting_{number} = {number}\n")).collect();
    project.write("old/io.py", format!("{LOAD}\n{filler}{MAIN}"));
    project
        .write("new/io.py", format!("{filler}{}", MAIN.replace("False", &format!("'{MARKUP}'"))));
    project.write("new/<img src=x onerror=alert(2)>\"'.py", LOAD);
    let (folded, page) = (page(&project, ""), page(&project, "--full"));
    for page in [&folded, &page] {
        assert!(!page.contains("<img") && !page.contains("http://") && !page.contains("https://"));
    }
    let Some(seen) = probe(&project, &page, "unfolded") else { return };
    insta::assert_snapshot!(seen);
}

#[test]
fn a_group_opens_to_its_changes_and_exceptions() {
    let project = store();
    project.shell("sed -i 's/abs(whole)/int(whole)/' new/store/prices.py").success();
    assert!(!page(&project, "--full").contains("class=\"group\""));
    let Some(seen) = probe(&project, &page(&project, ""), "groups") else { return };
    insta::assert_snapshot!(seen);
}

#[test]
fn a_tick_lowers_the_counts_and_lasts_until_its_file_changes() {
    let project = store();
    let look = |function| probe(&project, &page(&project, ""), function);
    let (unread, read) =
        ("1 edit in 1 file left; folders: 1; code", "Nothing left to read; folders: ✓; no code");
    let Some(seen) = look("tick") else { return };
    assert_eq!(seen, format!("{unread}\n{read}"));
    assert_eq!(look("counts").unwrap(), read);
    project.shell("sed -i 's/>= 50/<= 50/' new/store/cart.py").success();
    assert_eq!(look("counts").unwrap(), unread);
}

#[test]
fn a_large_page_leaves_out_only_what_is_behind_a_click() {
    let project = Project::new();
    let lines: String = (0..10_000).map(|number| format!("line {number}\n")).collect();
    project.write("old/a.txt", format!("{lines}before\n"));
    project.write("new/a.txt", format!("{lines}after\n"));
    project.write("old/gone.txt", lines.replace("line", "gone"));
    project.write("new/added.txt", "new\n".repeat(9000));
    let page = page(&project, "");
    assert!(page.contains("5997 lines are not in this page") && !page.contains("line 5000"));
    assert!(page.contains("2000 more lines; --full shows all"));
    assert!(page.contains("line 9996") && page.contains("after") && page.contains("-new9000\""));
}
