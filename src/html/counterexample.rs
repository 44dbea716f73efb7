//! A counterexample: its inputs, and side by side what each side does and the store that it leaves.

use camlaw_verifier::Counterexample;
use camlaw_verifier::figure::{Figure, Heap, Possibility};

use super::heap::novelty;
use super::markup::Markup;

impl Markup {
    pub fn counterexample(&mut self, found: &Counterexample) {
        let Figure { before, after, outcomes } = &*found.figure;
        let store = |markup: &mut Markup, heap: Option<&Heap>| {
            heap.filter(|it| !it.cells.is_empty())
                .into_iter()
                .for_each(|it| markup.heap(it, before));
        };
        self.block("div", "panels", |markup| {
            if !found.inputs.is_empty() || !before.cells.is_empty() {
                markup.panel(
                    "Before",
                    |it| it.listing(&found.inputs.join("\n")),
                    |it| store(it, Some(before)),
                );
            }
            for (side, (title, text)) in
                [("Left side", &found.left), ("Right side", &found.right)].into_iter().enumerate()
            {
                let words = |markup: &mut Markup| match &outcomes[side][..] {
                    [] => markup.leaf("pre", "outcome", text),
                    all => markup.block("table", "outcomes", |it| {
                        all.iter().for_each(|one| it.possibility(one))
                    }),
                };
                markup.panel(title, words, |it| store(it, after[side].as_ref()));
            }
        });
        let has = |class: &str| {
            let mut cells = after.iter().flatten().flat_map(|heap| heap.cells.iter().enumerate());
            cells.any(|(position, cell)| novelty(cell, position, before) == class)
        };
        self.block("p", "legend", |markup| {
            for class in ["changed", "new"].into_iter().filter(|class| has(class)) {
                markup.leaf("span", class, &format!("{class} cell"));
            }
        });
        found.notes.iter().for_each(|note| self.advice("Note", note));
    }

    fn panel(
        &mut self,
        title: &str,
        words: impl FnOnce(&mut Markup),
        picture: impl FnOnce(&mut Markup),
    ) {
        self.block("figure", "", |markup| {
            markup.leaf("figcaption", "", title);
            markup.block("div", "", words);
            markup.block("div", "", picture);
        });
    }

    fn possibility(&mut self, Possibility { text, probability, is_telling }: &Possibility) {
        self.block("tr", if *is_telling { "telling" } else { "" }, |markup| {
            markup.leaf("td", "", text);
            let Some((exact, [least, most])) = probability else { return };
            markup.leaf("td", "chance", exact);
            let style: String = format!("--least:{least};--most:{most}");
            markup.block("td", "", |it| {
                it.element("div", &[("class", "bar"), ("style", &style)], |_| {})
            });
        });
    }
}
