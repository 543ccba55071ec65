//! What the figures share: the card, the frame of a chart, and the look of a series.

use maud::{Markup, PreEscaped, html};
use plotters::prelude::*;

use super::axis::Axis;
use crate::page::curves::MOST_SERIES;
use crate::text::{clip, wrap};

pub(super) const WIDTH: f64 = 600.0;
pub(super) const MARGIN: f64 = 18.0;
pub(super) const LINE: f64 = 17.0;
pub(super) const SOFT: &str = "#57606a";
/// A generous mean width of a character, since the reader's font is unknown.
pub(super) const LETTER: f64 = 6.6;
const FONT: &str = "Helvetica, Arial, Liberation Sans, sans-serif";
const FRAME_HEIGHT: f64 = 330.0;
/// Plotters divides a font's size by this.
const FONT_SCALE: f64 = 1.24;

/// Colours from Okabe and Ito's set for colour-blind readers, each with a marker of its own.
const STYLES: [(&str, &str); MOST_SERIES] = [
    ("#0072b2", "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"),
    ("#d55e00", "m-3.6-3.6h7.2v7.2h-7.2z"),
    ("#009e73", "m0-5l4.8 8.4h-9.6z"),
    ("#cc79a7", "m0-5.2l5.2 5.2-5.2 5.2-5.2-5.2z"),
    ("#e69f00", "m0 5l4.8-8.4h-9.6z"),
    (
        "#1c2128",
        "m-1.5-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z",
    ),
];

pub(super) fn colour(series: usize) -> &'static str {
    STYLES[series % MOST_SERIES].0
}

pub(super) fn markers(series: usize, places: impl Iterator<Item = (f64, f64)>) -> Markup {
    let (colour, shape) = STYLES[series % MOST_SERIES];
    let path: String = places
        .map(|(x, y)| format!("M{x:.1} {y:.1}{shape}"))
        .collect();
    html! { path d=(path) fill=(colour) stroke="#fff" stroke-width="0.7" {} }
}

/// A figure that grows downwards as parts are added.
pub(super) struct Card {
    title: String,
    width: f64,
    /// Where the next part starts.
    pub(super) top: f64,
    parts: Vec<Markup>,
}

impl Card {
    pub(super) fn new(title: &str, width: f64) -> Self {
        let mut card = Self {
            title: title.to_owned(),
            width,
            top: MARGIN - 4.0,
            parts: Vec::new(),
        };
        card.heading(title, 15.5);
        card
    }

    pub(super) fn heading(&mut self, text: &str, size: f64) {
        for line in self.lines(text, 1.25 * LETTER * size / 15.5) {
            let y = self.top + size - 0.5;
            let part =
                html! { text x=(MARGIN) y=(y) font-size=(size) font-weight="bold" { (line) } };
            self.add(size + 5.5, part);
        }
    }

    fn lines(&self, text: &str, letter: f64) -> Vec<String> {
        let room = ((self.width - 2.0 * MARGIN) / letter) as usize;
        let lines = wrap(text, room).into_iter().filter(|line| !line.is_empty());
        lines.map(|line| clip(&line, room)).collect()
    }

    pub(super) fn add(&mut self, height: f64, part: Markup) {
        self.parts.push(part);
        self.top += height;
    }

    pub(super) fn note(&mut self, text: &str) {
        self.paragraph(text, 0.94 * LETTER);
    }

    /// Small text, wrapped for characters that are `letter` wide.
    pub(super) fn paragraph(&mut self, text: &str, letter: f64) {
        for line in self.lines(text, letter) {
            let y = self.top + 12.0;
            let part = html! { text x=(MARGIN) y=(y) font-size="12" fill=(SOFT) { (line) } };
            self.add(16.0, part);
        }
    }

    /// Adds axes, and within them the marks that `draw` gives.
    ///
    /// Plotters has no dashes and rounds to whole pixels, so it draws the frame and not the marks.
    pub(super) fn chart(&mut self, x: Axis, y: Axis, draw: impl FnOnce(&Frame) -> Markup) {
        let mut axes = String::new();
        let frame = Frame::draw(&mut axes, x, y).expect("drawing into a string cannot fail");
        let (width, height) = (frame.right - frame.left, frame.bottom - frame.top);
        let view = format!("{} {} {width} {height}", frame.left, frame.top);
        let part = html! {
            g transform={ "translate(0 " (self.top) ")" } {
                (PreEscaped(axes))
                svg x=(frame.left) y=(frame.top) width=(width) height=(height) viewBox=(view) { (draw(&frame)) }
            }
        };
        self.add(FRAME_HEIGHT, part);
    }

    pub(super) fn finish(self) -> String {
        let (width, height) = (self.width.ceil(), (self.top + MARGIN - 4.0).ceil());
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
                role="img" font-family=(FONT) font-size="13" fill="#1c2128" {
                title { (self.title) }
                rect width=(width) height=(height) rx="8" fill="#fff" {}
                @for part in self.parts { (part) "\n" }
            }
        };
        svg.into_string() + "\n"
    }
}

/// The area within a chart's axes.
pub(super) struct Frame {
    x: Axis,
    y: Axis,
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

impl Frame {
    fn draw(svg: &mut String, x: Axis, y: Axis) -> Result<Self, Box<dyn std::error::Error>> {
        let area =
            SVGBackend::with_string(svg, (WIDTH as u32, FRAME_HEIGHT as u32)).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(10)
            .margin_left(MARGIN)
            .margin_right(MARGIN + 6.0)
            .x_label_area_size(42)
            .y_label_area_size(72)
            .build_cartesian_2d(x.clone(), y.clone())?;
        let font = |size: f64| {
            (FONT, size * FONT_SCALE)
                .into_font()
                .color(&RGBColor(28, 33, 40))
        };
        chart
            .configure_mesh()
            .bold_line_style(RGBColor(230, 233, 237))
            .axis_style(RGBColor(110, 119, 129))
            .label_style(font(12.0))
            .axis_desc_style(font(13.0))
            .x_desc(clip(&x.label, 70))
            .y_desc(&y.label)
            .x_label_formatter(&|tick| x.tick_label(*tick))
            .y_label_formatter(&|tick| y.tick_label(*tick))
            .draw()?;
        area.present()?;
        let (across, down) = chart.plotting_area().get_pixel_range();
        let [left, right, top, bottom] =
            [across.start, across.end - 1, down.start, down.end - 1].map(f64::from);
        Ok(Self {
            x,
            y,
            left,
            right,
            top,
            bottom,
        })
    }

    pub(super) fn place(&self, x: f64, y: f64) -> (f64, f64) {
        let tenths = |pixels: f64| (10.0 * pixels).round() / 10.0;
        (
            tenths(self.left + self.x.share(x) * (self.right - self.left)),
            tenths(self.bottom - self.y.share(y) * (self.bottom - self.top)),
        )
    }

    /// The path of an interval's bar, with a cap at each end.
    pub(super) fn bar(&self, x: f64, (low, high): (f64, f64)) -> String {
        let ((x, bottom), (_, top)) = (self.place(x, low), self.place(x, high));
        format!("M{x} {bottom}m-3 0h6m-3 0V{top}m-3 0h6")
    }
}
