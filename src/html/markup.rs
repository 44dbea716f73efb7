//! Writes HTML and SVG. Names of elements are constants, and all other text is escaped.

#[derive(Default)]
pub struct Markup(String);

pub type Attributes<'a> = &'a [(&'static str, &'a str)];

impl Markup {
    pub fn finish(self) -> String {
        self.0
    }

    /// Markup that is part of camlaw.
    pub fn constant(&mut self, markup: &'static str) {
        self.0.push_str(markup);
    }

    pub fn text(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '&' => self.0.push_str("&amp;"),
                '<' => self.0.push_str("&lt;"),
                '>' => self.0.push_str("&gt;"),
                '"' => self.0.push_str("&quot;"),
                '\r' => {}
                '\n' | '\t' => self.0.push(character),
                // Controls, and the marks that would make text read in another order than it runs.
                '\0'..' '
                | '\x7f'..='\u{9f}'
                | '\u{202a}'..='\u{202e}'
                | '\u{2066}'..='\u{2069}' => self.0.push(char::REPLACEMENT_CHARACTER),
                _ => self.0.push(character),
            }
        }
    }

    pub fn element(
        &mut self,
        name: &'static str,
        attributes: Attributes,
        inner: impl FnOnce(&mut Markup),
    ) {
        self.0.extend(["<", name]);
        for (attribute, value) in attributes.iter().filter(|(_, value)| !value.is_empty()) {
            self.0.extend([" ", attribute, "=\""]);
            self.text(value);
            self.0.push('"');
        }
        self.0.push('>');
        inner(self);
        self.0.extend(["</", name, ">"]);
    }

    pub fn block(&mut self, name: &'static str, class: &str, inner: impl FnOnce(&mut Markup)) {
        self.element(name, &[("class", class)], inner);
    }

    pub fn leaf(&mut self, name: &'static str, class: &str, text: &str) {
        self.block(name, class, |markup| markup.text(text));
    }

    /// To the element of this page with that id.
    pub fn link(&mut self, id: &str, text: &str) {
        self.element("a", &[("href", &format!("#{id}"))], |markup| markup.text(text));
    }

    /// A message, in which code stands between backquotes.
    pub fn prose(&mut self, text: &str) {
        let is_paired: bool = text.matches('`').count().is_multiple_of(2);
        for (position, part) in text.split(|it| is_paired && it == '`').enumerate() {
            if position % 2 == 1 { self.leaf("code", "", part) } else { self.text(part) }
        }
    }
}
