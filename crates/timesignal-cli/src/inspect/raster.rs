//! Writes a canvas as PNG, with a font that is built in.

use anyhow::Result;
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

use super::canvas::{Area, Bitmap, Canvas, Colour, LETTER, Shape};

pub(super) fn encode(canvas: &Canvas) -> Result<Vec<u8>> {
    let mut page = Bitmap::new(canvas.width, canvas.height, |_, _| Colour::PAPER);
    for shape in &canvas.shapes {
        match shape {
            Shape::Fill(area, colour) => paint(&mut page, *area, |_, _, _| *colour),
            Shape::Image(area, image) => paint(&mut page, *area, |x, y, _| {
                image.pixels[y * image.height / area.height * image.width + x * image.width / area.width]
            }),
            Shape::Text(area, colour, text) => {
                let glyph = |letter| get_raster(letter, FontWeight::Regular, RasterHeight::Size16);
                let glyphs: Vec<_> =
                    text.chars().map(|letter| glyph(letter).or_else(|| glyph('?'))).collect();
                paint(&mut page, *area, |x, y, under| {
                    let cover = glyphs[x / LETTER.0].as_ref().and_then(|glyph| glyph.pixel(x % LETTER.0, y));
                    under.towards(*colour, f32::from(cover.unwrap_or(0)) / 255.0)
                });
            }
        }
    }
    png(&page)
}

/// Sets each pixel of `area` by its place in the area and its colour so far.
fn paint(page: &mut Bitmap, area: Area, pixel: impl Fn(usize, usize, Colour) -> Colour) {
    for (y, row) in page.pixels.chunks_mut(page.width).skip(area.y).take(area.height).enumerate() {
        for (x, colour) in row.iter_mut().skip(area.x).take(area.width).enumerate() {
            *colour = pixel(x, y, *colour);
        }
    }
}

pub(super) fn png(bitmap: &Bitmap) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, bitmap.width.try_into()?, bitmap.height.try_into()?);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bitmap.pixels.iter().flat_map(|colour| colour.0).collect::<Vec<_>>())?;
    writer.finish()?;
    Ok(file)
}
