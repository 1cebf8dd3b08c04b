//! Canvases to a looping GIF.

use std::io::Write;

use super::canvas::Canvas;
use crate::Error;
use crate::palette::Colour;

// GIF counts time in hundredths of a second.
const FRAME_DELAY: u16 = 10;
const LAST_FRAME_DELAY: u16 = 200;

pub struct Reel<W: Write> {
    encoder: gif::Encoder<W>,
    /// Held back until it is known whether it is the last.
    latest: Option<Canvas>,
    /// The index that lets the frame before show through, if there is one.
    pub transparent: Option<u8>,
}

impl<W: Write> Reel<W> {
    /// All frames have the size of `background`.
    pub fn new(out: W, background: &Canvas, colours: &[Colour]) -> Result<Self, Error> {
        let (width, height) = gif_size(background)?;
        let colours: Vec<u8> = colours.iter().flat_map(|colour| colour.0).collect();
        let mut encoder = gif::Encoder::new(out, width, height, &colours).map_err(from_gif)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(from_gif)?;
        Ok(Self { encoder, latest: None, transparent: None })
    }

    pub fn add(&mut self, canvas: Canvas) -> Result<(), Error> {
        self.latest.replace(canvas).map_or(Ok(()), |previous| self.write(previous, FRAME_DELAY))
    }

    pub fn finish(mut self) -> Result<W, Error> {
        let last = self.latest.take().ok_or_else(|| Error::Input("an animation needs at least one frame".into()))?;
        self.write(last, LAST_FRAME_DELAY)?;
        let mut out = self.encoder.into_inner().map_err(from_gif)?;
        out.flush()?;
        Ok(out)
    }

    fn write(&mut self, canvas: Canvas, delay: u16) -> Result<(), Error> {
        let (width, height) = gif_size(&canvas)?;
        let transparent = self.transparent;
        let frame =
            gif::Frame { width, height, delay, transparent, buffer: canvas.pixels.into(), ..gif::Frame::default() };
        self.encoder.write_frame(&frame).map_err(from_gif)
    }
}

fn gif_size(canvas: &Canvas) -> Result<(u16, u16), Error> {
    let side = |pixels: usize| u16::try_from(pixels).map_err(Error::drawing);
    Ok((side(canvas.width)?, side(canvas.height)?))
}

fn from_gif(error: gif::EncodingError) -> Error {
    match error {
        gif::EncodingError::Io(cause) => Error::Write(cause),
        other => Error::drawing(other),
    }
}
