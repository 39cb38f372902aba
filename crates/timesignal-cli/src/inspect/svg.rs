//! Writes a canvas as SVG.

use std::io::Write;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};

use super::canvas::{Area, Canvas, Colour, Shape};
use super::raster;

/// A text's baseline lies this far below the top of its area.
const BASELINE: usize = 12;

pub(super) fn encode(canvas: &Canvas) -> Result<Vec<u8>> {
    let (mut out, Canvas { width, height, shapes }) = (Vec::new(), canvas);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="11.6" xml:space="preserve">"#
    )?;
    writeln!(out, r#"<rect width="{width}" height="{height}" {}/>"#, fill(Colour::PAPER))?;
    for shape in shapes {
        match shape {
            Shape::Fill(area, colour) => writeln!(out, "<rect {} {}/>", place(area), fill(*colour)),
            Shape::Text(area, colour, text) => {
                let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
                writeln!(
                    out,
                    r#"<text x="{}" y="{}" {}>{text}</text>"#,
                    area.x,
                    area.y + BASELINE,
                    fill(*colour)
                )
            }
            Shape::Image(area, bitmap) => writeln!(
                out,
                r#"<image {} preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="data:image/png;base64,{}"/>"#,
                place(area),
                BASE64_STANDARD.encode(raster::png(bitmap)?)
            ),
        }?;
    }
    writeln!(out, "</svg>")?;
    Ok(out)
}

fn place(Area { x, y, width, height }: &Area) -> String {
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
}

fn fill(Colour([red, green, blue]): Colour) -> String {
    format!(r##"fill="#{red:02x}{green:02x}{blue:02x}""##)
}
