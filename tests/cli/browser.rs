//! The HTML report in headless Chromium. `cargo xtask test` finds or installs it, and runs these tests.

use std::process::Command;

use serde_json::{Value, json};

use crate::{Desk, HOSTILE};

/// Opens plan.html, and returns the value of a script's expression.
fn evaluate(desk: &Desk, expression: &str) -> Value {
    let probe = include_str!("probe.js");
    let script =
        format!("<script>{probe}\ndocument.title = encodeURIComponent(JSON.stringify({expression}));</script></body>");
    desk.write("probed.html", desk.read("plan.html").replace("</body>", &script));
    let mut browser = Command::new(std::env::var("SCHED_BROWSER").unwrap_or("chromium".into()));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    browser.args(["--disable-component-update", "--disable-sync", "--window-size=1400,1100", "--dump-dom"]);
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&desk.path("probed.html").metadata().unwrap()) == 0 {
        // Chromium refuses to start its sandbox as root.
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", desk.path("profile").display())).arg(desk.path("probed.html"));
    let page = String::from_utf8(browser.output().expect("Chromium is needed").stdout).unwrap();
    let title = page.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>")).expect("no page").0;
    let unescape = |part: &str| [&[u8::from_str_radix(&part[..2], 16).unwrap()], &part.as_bytes()[2..]].concat();
    let bytes: Vec<u8> = format!("20{title}").split('%').flat_map(unescape).collect();
    serde_json::from_slice(&bytes).expect("the page's script failed")
}

#[test]
#[ignore = "needs Chromium"]
fn the_mill_tube_shows_work_setup_downtime_chain_and_details() {
    let desk = Desk::new();
    desk.ok("example assembly-tree -o shop.json");
    desk.ok("solve shop.json --iterations 20000 -o plan.html");
    let seen = evaluate(
        &desk,
        r##"(() => {
            const bar = named("800/G"), [x, y] = pointAt(bar), work = pixel([x, y]), lane = gantt.lanes[bar.lane];
            const ground = pixel([gantt.x(gantt.to) - 2, y]);
            const seen = {
                drawn: drawn(),
                hover: hover(bar).split("\n").slice(0, 3),
                coloured: work === page.palette[bar.groups[0]],
                setupDiffers: pixel(pointAt(bar, (bar.start + bar.work) / 2)) !== work,
                downtimeDiffers: ![work, ground].includes(pixel(pointAt(bar, lane.downtime[0][0] + 3600))),
                chain: pixel([x, bar.top + bar.height + 1]),
            };
            byId("colouring").selectedIndex = 1;
            byId("colouring").dispatchEvent(new Event("change"));
            seen.byProduct = pixel([x, y]) === pixel(pointAt(named("320/G")));
            byId("zoom-in").click();
            return { ...seen, zoomed: span() };
        })()"##,
    );
    let expected = json!({
        "drawn": 30, "hover": ["800/G on M18", "order: 800/A", "product: G"], "coloured": true, "setupDiffers": true,
        "downtimeDiffers": true, "chain": "#1d2733", "byProduct": true, "zoomed": 69_250,
    });
    assert_eq!(seen, expected);
}

#[test]
#[ignore = "needs Chromium"]
fn any_of_ten_thousand_tasks_can_be_reached_by_zooming() {
    let desk = Desk::new();
    desk.ok("generate assembly-tree --set depth=3 --set children-min=100 --set children-max=100 -o shop.json");
    desk.ok("solve shop.json --iterations 0 -o plan.html");
    let seen = evaluate(
        &desk,
        r#"(() => {
            const [all, bar] = [drawn(), named("O5000")];
            gantt.zoom(200, bar.end);
            return [all, drawn() < 200, hover(bar).split(" ")[0]];
        })()"#,
    );
    assert_eq!(seen, json!([10_101, true, "O5000"]));
}

#[test]
#[ignore = "needs Chromium"]
fn users_text_stays_text_in_the_page() {
    let desk = Desk::new();
    desk.write("shop.json", HOSTILE);
    desk.ok("solve shop.json -o plan.html");
    let seen = evaluate(
        &desk,
        r#"[hover(gantt.bars[0]).split("\n")[0], "hacked" in window, document.querySelector("img, b")]"#,
    );
    assert_eq!(seen, json!(["=1+1</script><b>&amp; on <img src=x onerror=window.hacked=1>", false, null]));
}

#[test]
#[ignore = "needs Chromium"]
fn choosing_a_point_of_a_front_shows_its_plan_by_factory() {
    let desk = Desk::new();
    desk.ok("example distributed -o shop.json");
    let front = desk.ok("solve shop.json --iterations 20000 --json -o plan.html");
    let second = desk.ok("solve shop.json --iterations 20000 --json --point 2");
    let [front, second] = [front, second].map(|json| serde_json::from_str::<Value>(&json).unwrap());
    assert_eq!(second["tasks"], front["front"][1]["tasks"]);
    let seen = evaluate(
        &desk,
        r#"(() => {
            points[1].dispatchEvent(new Event("click"));
            return [gantt.lanes.map((lane) => lane.heading).filter(Boolean), gantt.bars.map((bar) => bar.end)];
        })()"#,
    );
    let ends: Vec<&Value> = second["tasks"].as_array().unwrap().iter().map(|task| &task["end"]).collect();
    assert_eq!(seen, json!([["F1", "F2", "F3", "Assembly"], ends]));
}
