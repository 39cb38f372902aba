//! The three things that a picture is made of, which SVG and PNG show alike.

/// The size of a letter, in pixels. All are as wide.
pub(super) const LETTER: (usize, usize) = (7, 16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Colour(pub(super) [u8; 3]);

impl Colour {
    pub(super) const PAPER: Self = Self::hex(0xffffff);
    pub(super) const PANEL: Self = Self::hex(0xf1f4f8);
    pub(super) const INK: Self = Self::hex(0x000000);
    pub(super) const FAINT: Self = Self::hex(0x3c4654);

    pub(super) const fn hex(rgb: u32) -> Self {
        Self([(rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8])
    }

    /// The colour that lies this `share` of the way to `other`.
    pub(super) fn towards(self, other: Self, share: f32) -> Self {
        let mix =
            |from: u8, to: u8| f32::from(from) + (f32::from(to) - f32::from(from)) * share.clamp(0.0, 1.0);
        Self([0, 1, 2].map(|part| mix(self.0[part], other.0[part]).round() as u8))
    }
}

/// A rectangle, in pixels from the top left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub(super) x: usize,
    pub(super) y: usize,
    pub(super) width: usize,
    pub(super) height: usize,
}

/// Pixels, row by row.
pub(super) struct Bitmap {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) pixels: Vec<Colour>,
}

impl Bitmap {
    pub(super) fn new(width: usize, height: usize, pixel: impl Fn(usize, usize) -> Colour) -> Self {
        Self { width, height, pixels: (0..width * height).map(|n| pixel(n % width, n / width)).collect() }
    }
}

pub(super) enum Shape {
    Fill(Area, Colour),
    /// A line of text, which fills its area.
    Text(Area, Colour, String),
    /// A bitmap, stretched over its area.
    Image(Area, Bitmap),
}

pub(super) struct Canvas {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) shapes: Vec<Shape>,
}

impl Canvas {
    pub(super) fn fill(&mut self, area: Area, colour: Colour) {
        self.shapes.push(Shape::Fill(area, colour));
    }

    pub(super) fn image(&mut self, area: Area, bitmap: Bitmap) {
        if !bitmap.pixels.is_empty() {
            self.shapes.push(Shape::Image(area, bitmap));
        }
    }

    /// Writes from this top left corner. What cannot be shown, nor stand in XML, becomes a question mark.
    pub(super) fn text(&mut self, x: usize, y: usize, colour: Colour, text: &str) {
        let is_unfit = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
        let area = Area { x, y, width: width(text), height: LETTER.1 };
        self.shapes.push(Shape::Text(area, colour, text.replace(is_unfit, "?")));
    }
}

pub(super) fn width(text: &str) -> usize {
    LETTER.0 * text.chars().count()
}
