//! Puts the page's data, styles and scripts into one file.

use super::model::Page;

const BODY: &str = include_str!("web/body.html");
const STYLES: [&str; 3] = [
    include_str!("web/page.css"),
    include_str!("web/listings.css"),
    include_str!("web/pictures.css"),
];
/// They become one script, in which each uses only those before it.
const SCRIPTS: [&str; 20] = [
    include_str!("web/data.js"),
    include_str!("web/state.js"),
    include_str!("web/elements.js"),
    include_str!("web/colours.js"),
    include_str!("web/listings.js"),
    include_str!("web/columns.js"),
    include_str!("web/tree.js"),
    include_str!("web/graphs.js"),
    include_str!("web/variables.js"),
    include_str!("web/registers.js"),
    include_str!("web/liveness.js"),
    include_str!("web/interference.js"),
    include_str!("web/colouring.js"),
    include_str!("web/machines.js"),
    include_str!("web/details.js"),
    include_str!("web/extents.js"),
    include_str!("web/pointing.js"),
    include_str!("web/strip.js"),
    include_str!("web/views.js"),
    include_str!("web/main.js"),
];

pub fn of(page: &Page) -> String {
    // With no `<` in it, no source text can end the script element or open a comment.
    let data = serde_json::to_string(page)
        .expect("the model is plain data")
        .replace('<', "\\u003c");
    let (style, script) = (STYLES.concat(), SCRIPTS.concat());
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>r16c</title>\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>\n\
         {style}</style>\n{BODY}\
         <script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n\
         {script}</script>\n</html>\n"
    )
}
