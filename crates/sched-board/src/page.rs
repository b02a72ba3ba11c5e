//! The page, with the report's chart in it. It is one response, and loads nothing else.

use sched_report::parts;

const BODY: &str = include_str!("../assets/board.html");
const STYLE: &str = include_str!("../assets/board.css");
const SCRIPTS: [&str; 9] = [
    include_str!("../assets/api.js"),
    include_str!("../assets/elements.js"),
    include_str!("../assets/forms.js"),
    include_str!("../assets/drag.js"),
    include_str!("../assets/orders.js"),
    include_str!("../assets/comparison.js"),
    include_str!("../assets/load.js"),
    include_str!("../assets/files.js"),
    include_str!("../assets/board.js"),
];

pub(crate) fn html(nonce: &str) -> String {
    let (body, chart_style) = (BODY.replace("<!-- chart -->", parts::CONTROLS), parts::STYLE);
    let scripts = parts::SCRIPTS.concat() + &SCRIPTS.concat();
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Planning board</title><link rel="icon" href="data:,"><style>{chart_style}{STYLE}</style></head>
<body>{body}<script nonce="{nonce}">
"use strict";
{scripts}</script></body></html>
"#
    )
}
