//! The one place where a file's bytes become text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::InputError;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in `\n`.
///
/// Other bytes are read in the code page that `fallback` names, such as `windows-1252`. Without one they are an
/// error, since code pages cannot be told apart.
pub fn decode_text(bytes: Vec<u8>, fallback: Option<&str>) -> Result<String, InputError> {
    let fallback = fallback.map(code_page).transpose()?;
    let marked = Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes).map(|encoding| (encoding, 0)));
    let text = match marked {
        Some((encoding, mark)) => decode(&bytes[mark..], encoding)?,
        None => String::from_utf8(bytes).or_else(|error| decode(error.as_bytes(), fallback.unwrap_or(UTF_8)))?,
    };
    Ok(if text.contains('\r') { text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

fn code_page(label: &str) -> Result<&'static Encoding, InputError> {
    Encoding::for_label(label.as_bytes()).ok_or_else(|| {
        InputError::new(
            "--encoding",
            format!("unknown encoding `{label}`"),
            "use a name like windows-1252 or shift_jis",
        )
    })
}

/// Text that is mostly ASCII has a zero in every other byte as UTF-16, and none otherwise.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(512)];
    let mostly_zero = |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&b| b == 0).count() * 4 > head.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

fn decode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, InputError> {
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    if !malformed {
        return Ok(text.into_owned());
    }
    let line = text.chars().take_while(|&c| c != char::REPLACEMENT_CHARACTER).filter(|&c| c == '\n').count() + 1;
    Err(InputError::new(
        format!("line {line}"),
        format!("the text is not {}", encoding.name()),
        "save the file as UTF-8, or name its code page, as in --encoding windows-1252",
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unicode_forms_read_alike() {
        let text = "{\"id\":\r\n \"Säge 锯\"}";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = |mark: &[u8], body: &[u8]| [mark, body].concat();
        for bytes in [marked(b"\xEF\xBB\xBF", text.as_bytes()), marked(b"\xFF\xFE", &little), little, big] {
            assert_eq!(decode_text(bytes, None).unwrap(), "{\"id\":\n \"Säge 锯\"}");
        }
    }

    #[test]
    fn a_code_page_is_never_guessed() {
        let bytes = b"saw\nS\xE4ge".to_vec();
        assert_eq!(decode_text(bytes.clone(), None).unwrap_err().faults()[0].place, "line 2");
        assert_eq!(decode_text(bytes, Some("windows-1252")).unwrap(), "saw\nSäge");
    }
}
