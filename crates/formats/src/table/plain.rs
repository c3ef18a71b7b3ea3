//! Reads rows of nothing but numbers straight from their bytes, several times faster than as text.

/// A one in each byte of a word.
const ONES: u64 = u64::MAX / 0xff;
const POWERS: [f64; 8] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];
/// About how many numbers are read at once.
const RUN_VALUES: usize = 2048;

/// How the rows of one table are laid out.
pub(super) struct Plain {
    pub(super) separator: u8,
    /// For each column, whether it is one of notes, and so must be empty.
    pub(super) notes: Vec<bool>,
}

impl Plain {
    /// Puts in `numbers` those of the rows that `bytes` start with. Gives how many, and their length.
    pub(super) fn run(&self, bytes: &[u8], numbers: &mut Vec<f64>) -> (usize, usize) {
        let width = self.notes.len();
        numbers.resize(width * RUN_VALUES.div_ceil(width), 0.0);
        let (mut rows, mut at) = (0, 0);
        for row in numbers.chunks_exact_mut(width) {
            let Some(next) = self.row(bytes, at, row) else {
                break;
            };
            (rows, at) = (rows + 1, next);
        }
        (rows, at)
    }

    /// Where the next row starts.
    #[inline(always)]
    fn row(&self, bytes: &[u8], mut at: usize, numbers: &mut [f64]) -> Option<usize> {
        let mut is_parted = true;
        for (value, is_notes) in numbers.iter_mut().zip(&self.notes) {
            is_parted.then_some(())?;
            while *bytes.get(at)? == b' ' {
                at += 1;
            }
            if !is_notes {
                let (number, length) = short(&bytes[at..]).or_else(|| any(&bytes[at..]))?;
                (*value, at) = (number, at + length);
            }
            is_parted = *bytes.get(at)? == self.separator;
            at += usize::from(is_parted);
        }
        match bytes[at..] {
            [b'\n', ..] => Some(at + 1),
            [b'\r', b'\n', ..] => Some(at + 2),
            _ => None,
        }
    }
}

/// The finite number that `bytes` start with, and its length.
#[inline(always)]
fn any(bytes: &[u8]) -> Option<(f64, usize)> {
    let parsed = fast_float2::parse_partial::<f64, _>(bytes).ok();
    parsed.filter(|(value, _)| value.is_finite())
}

/// The same for one of up to seven digits and points, all taken at once as one word. Its digits and
/// the power of ten are exact, so the quotient is the nearest number, as [`any`] gives it.
#[inline(always)]
fn short(bytes: &[u8]) -> Option<(f64, usize)> {
    let sign = usize::from(*bytes.first()? == b'-');
    let word = u64::from_le_bytes(*bytes[sign..].first_chunk()?);
    let digits = word ^ (ONES * u64::from(b'0'));
    // The top bit of each byte that is over nine.
    let others = (digits.wrapping_add(ONES * 0x76) | digits) & (ONES * 0x80);
    let byte = |index: u32| (word >> (8 * (index & 7))) as u8;
    let whole = others.trailing_zeros() / 8;
    let has_point = u32::from(byte(whole) == b'.');
    let end = (others & others.wrapping_sub(has_point.into())).trailing_zeros() / 8;
    if end == 8 || whole == 0 || byte(end) | 0x20 == b'e' {
        return None;
    }
    let (count, before_point) = (end - has_point, (1 << (8 * whole)) - 1);
    let joined = ((digits & before_point) | ((digits >> 8) & !before_point)) << (64 - 8 * count);
    let twos = (joined.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    let number = (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32;
    let size = f64::from(number) / POWERS[(count - whole) as usize & 7];
    Some((
        f64::from_bits(size.to_bits() | (sign as u64) << 63),
        sign + end as usize,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config::with_cases(5000))]
        #[test]
        fn a_short_number_is_what_the_general_parser_gives(text in "-?[0-9]{0,5}\\.?[0-9]{0,5}[-.,;eE \n1é]{9}") {
            let bits = |(value, length): (f64, usize)| (value.to_bits(), length);
            if let Some(found) = short(text.as_bytes()) {
                assert_eq!(Some(bits(found)), any(text.as_bytes()).map(bits));
            }
            assert_eq!(short(b"-12.375,1,2,3"), Some((-12.375, 7)));
        }
    }
}
