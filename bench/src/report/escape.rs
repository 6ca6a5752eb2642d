//! Keeps names and messages from becoming markup.

/// Text that stays text in HTML and SVG.
pub fn escape(text: &str) -> String {
    let text = text.replace(char::is_control, " ").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
