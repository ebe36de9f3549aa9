//! The HTML report, in headless Chromium.

use crate::support::{LOAD, MAIN, Project, optional_program};

const MARKUP: &str = "</code><img src=x onerror=alert(1)><script>document.title=1</script>&amp;";

#[test]
fn the_page_works_in_a_browser_and_shows_markup_as_text() {
    let project = Project::new();
    let filler: String = (0..30).map(|number| format!("setting_{number} = {number}\n")).collect();
    project.write("old/io.py", format!("{LOAD}\n{filler}{MAIN}"));
    project
        .write("new/io.py", format!("{filler}{}", MAIN.replace("False", &format!("'{MARKUP}'"))));
    project.write("new/<img src=x onerror=alert(2)>\"'.py", LOAD);
    let page = project.treelens("diff old new --format html").success();
    assert!(!page.contains("<img") && !page.contains("http://") && !page.contains("https://"));

    let Some(browser) = optional_program(&["chromium", "chromium-browser", "google-chrome"]) else {
        return;
    };
    project.write(
        "page.html",
        page.replace("</body>", &format!("<script>{}</script>", include_str!("probe.js"))),
    );
    let mut command = project.command(browser);
    command.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--window-size=1400,900",
    ]);
    command.arg("--dump-dom").arg(format!("file://{}/page.html", project.folder.display()));
    let dom = String::from_utf8(command.output().unwrap().stdout).unwrap();
    let findings = dom.rsplit_once("<output>").and_then(|(_, rest)| rest.split_once("</output>"));
    insta::assert_snapshot!(findings.unwrap_or_else(|| panic!("the probe did not run: {dom}")).0);
}
