//! Text to tokens. One lexer serves every language, told the differences by a [`Lexicon`].

use chumsky::input::Emitter;
use chumsky::prelude::*;

use super::token::{Spanned, Token};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

pub struct Lexicon {
    /// The words that are reserved in addition to [`RESERVED_EVERYWHERE`].
    pub keywords: &'static [&'static str],
    /// The keywords that can start an operand, and those that can end one, besides `none`.
    pub operand_starts: &'static [&'static str],
    pub operand_ends: &'static [&'static str],
    /// The keywords that a condition in parentheses follows, besides `if`, `while` and `for`.
    pub headers: &'static [&'static str],
    pub single_quotes: SingleQuotes,
    /// Whether `.5` and `5.` are errors.
    pub needs_digits_round_point: bool,
    /// Whether a backslash before anything but a letter gives that character.
    pub escapes_any_sign: bool,
}

/// What stands between single quotes.
#[derive(PartialEq)]
pub enum SingleQuotes {
    Character,
    String,
    Mistake,
}

impl Lexicon {
    pub const PLAIN: Lexicon = Lexicon {
        keywords: &[],
        operand_starts: &[],
        operand_ends: &[],
        headers: &[],
        single_quotes: SingleQuotes::Mistake,
        needs_digits_round_point: false,
        escapes_any_sign: false,
    };

    pub fn reserves(&self, word: &str) -> bool {
        RESERVED_EVERYWHERE.contains(&word) || self.keywords.contains(&word)
    }
}

const RESERVED_EVERYWHERE: &[&str] =
    &["if", "else", "while", "for", "break", "continue", "return", "none"];

/// Longest first, so that `+=` is not read as `+`.
const SYMBOLS: [&str; 38] = [
    "...", "=>", "$", "==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=", "%=", "++", "--",
    "+", "-", "*", "/", "%", "^", "=", "<", ">", "!", "(", ")", "[", "]", "{", "}", ",", ";", ":",
    ".", "?", "~",
];

type Error<'a> = Rich<'a, char>;
type Extra<'a> = extra::Err<Error<'a>>;

/// The tokens, and the places of the comments.
pub fn tokenize<'a>(
    file: FileId,
    text: &'a str,
    lexicon: &'static Lexicon,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Spanned<'a>>, Vec<Span>) {
    let token = choice((
        number(lexicon),
        word(lexicon),
        quoted("\"", "“”", lexicon)
            .map(|text| text.map_or(Token::BadString, |text| Token::Text(text.into()))),
        quoted("'", "‘’", lexicon)
            .validate(|text, extra, emitter| character(text, lexicon, extra.span(), emitter)),
        choice(SYMBOLS.map(just)).map(Token::Symbol),
        stray(),
    ));
    let item = comment().to(None).or(token.map(Some));
    let item = item.map_with(|item, extra| (item, Span::new(file, extra.span().into_range())));
    let shebang = just("#!").then(none_of('\n').repeated()).or_not();
    let items = item.then_ignore(blanks()).repeated().collect::<Vec<_>>();

    let (items, errors) =
        shebang.then(blanks()).ignore_then(items).parse(text).into_output_errors();
    diagnostics.extend(errors.into_iter().map(|error| {
        Diagnostic::new(Span::new(file, error.span().into_range()), error.reason().to_string())
    }));
    let mut comments = Vec::new();
    let tokens = items.unwrap_or_default().into_iter().filter_map(|(token, span)| {
        comments.extend(token.is_none().then_some(span));
        Some((token?, span))
    });
    (tokens.collect(), comments)
}

fn blanks<'a>() -> impl Parser<'a, &'a str, (), Extra<'a>> + Clone {
    let is_blank = |found: &char| found.is_whitespace() || matches!(found, '\u{200B}' | '\u{FEFF}');
    any().filter(is_blank).repeated()
}

fn comment<'a>() -> impl Parser<'a, &'a str, (), Extra<'a>> + Clone {
    let line_comment = just("//").then(none_of('\n').repeated()).ignored();
    let block_comment = just("/*")
        .to_span()
        .then_ignore(any().and_is(just("*/").not()).repeated())
        .then(just("*/").or_not())
        .validate(|(start, close), _, emitter| {
            if close.is_none() {
                emitter.emit(Rich::custom(start, "this comment is never closed with `*/`"));
            }
        });
    line_comment.or(block_comment)
}

fn letters<'a>() -> impl Parser<'a, &'a str, &'a str, Extra<'a>> + Clone {
    any().filter(|found: &char| found.is_alphanumeric() || *found == '_').repeated().to_slice()
}

fn word<'a>(lexicon: &'static Lexicon) -> impl Parser<'a, &'a str, Token<'a>, Extra<'a>> + Clone {
    let first = any().filter(|found: &char| found.is_alphabetic() || *found == '_');
    first.then(letters()).to_slice().map(|text: &str| {
        if lexicon.reserves(text) { Token::Keyword(text) } else { Token::Word(text) }
    })
}

fn number<'a>(lexicon: &'static Lexicon) -> impl Parser<'a, &'a str, Token<'a>, Extra<'a>> + Clone {
    let digits = text::digits(10);
    let mantissa = choice((
        digits.then(just('.').then(digits.or_not()).or_not()).ignored(),
        just('.').then(digits).ignored(),
    ));
    let exponent = one_of("eE").then(one_of("+-").or_not()).then(digits);
    mantissa.then(exponent.or_not()).to_slice().then(letters()).validate(
        |(number, suffix), extra, emitter| {
            read_number(number, suffix, lexicon).unwrap_or_else(|message| {
                emitter.emit(Rich::custom(extra.span(), message));
                Token::BadString
            })
        },
    )
}

fn read_number<'a>(number: &str, suffix: &str, lexicon: &Lexicon) -> Result<Token<'a>, String> {
    if let Some((whole, rest)) = number.split_once('.').filter(|_| lexicon.needs_digits_round_point)
    {
        let has_fraction = rest.starts_with(|first: char| first.is_ascii_digit());
        if whole.is_empty() || !has_fraction {
            let mended =
                if has_fraction { format!("0{number}") } else { format!("{whole}.0{rest}") };
            return Err(format!(
                "a double needs a digit on each side of its point: write `{mended}`, not `{number}`"
            ));
        }
    }
    if !suffix.is_empty() {
        return Err(format!(
            "`{number}{suffix}` is not a number{}",
            without_suffix(number, suffix)
        ));
    }
    if number.bytes().all(|byte| byte.is_ascii_digit()) {
        // The checker refuses whatever does not fit in 64 bits.
        return Ok(Token::Integer(number.parse().unwrap_or(i128::MAX)));
    }
    match (number.parse::<f64>(), number.parse()) {
        (Ok(double), Ok(float)) if double.is_finite() => Ok(Token::Decimal(double, float)),
        _ => Err(format!("`{number}` is too large for a floating-point number")),
    }
}

/// What to write in place of a number with letters after it.
fn without_suffix(number: &str, suffix: &str) -> String {
    let written = format!("{number}{suffix}").replace('_', "");
    let (digits, radix) = match written.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0b" | "0B", digits)) => (digits, 2),
        _ => (written.as_str(), 10),
    };
    match u64::from_str_radix(digits, radix) {
        Ok(value) => format!(": write `{value}`"),
        _ if ["f", "d", "l", "ll", "u", "ul", "ull"].contains(&&*suffix.to_lowercase()) => {
            format!(": a number takes no suffix, so write `{number}`")
        }
        _ => format!("; to multiply, write `{number} * {suffix}`"),
    }
}

/// Text between straight quotes, or between curly ones of that kind. `None` if it is not closed.
fn quoted<'a>(
    straight: &'static str,
    curly: &'static str,
    lexicon: &'static Lexicon,
) -> impl Parser<'a, &'a str, Option<String>, Extra<'a>> + Clone {
    let escape =
        just('\\').ignore_then(none_of('\n')).validate(|found: char, extra, emitter| match found {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            '\\' | '"' | '\'' | '“' | '”' | '‘' | '’' => found,
            _ if lexicon.escapes_any_sign && !found.is_alphabetic() => found,
            _ => {
                let message =
                    format!("`\\{found}` is not an escape; for a backslash, write `\\\\`");
                emitter.emit(Rich::custom(extra.span(), message));
                found
            }
        });
    let between = move |quotes: &'static str| {
        let plain = none_of(quotes).and_is(none_of('\n'));
        one_of(quotes)
            .ignore_then(escape.or(plain).repeated().collect())
            .then(one_of(quotes).or_not())
    };
    between(straight).or(between(curly)).validate(|(text, close), extra, emitter| {
        if close.is_none() {
            emitter.emit(Rich::custom(extra.span(), "this quote is not closed on its line"));
        }
        close.map(|_| text)
    })
}

fn character<'a>(
    text: Option<String>,
    lexicon: &Lexicon,
    span: SimpleSpan,
    emitter: &mut Emitter<Error<'a>>,
) -> Token<'a> {
    let Some(text) = text else { return Token::BadString };
    if lexicon.single_quotes == SingleQuotes::String {
        return Token::Text(text.into());
    }
    if lexicon.single_quotes == SingleQuotes::Mistake {
        emitter.emit(Rich::custom(span, format!("a string is written in double quotes: {text:?}")));
        return Token::BadString;
    }
    text.parse().map(Token::Character).unwrap_or_else(|_| {
        let message =
            format!("single quotes hold exactly one character; for a string, write {text:?}");
        emitter.emit(Rich::custom(span, message));
        Token::BadString
    })
}

fn stray<'a>() -> impl Parser<'a, &'a str, Token<'a>, Extra<'a>> + Clone {
    any().validate(|found: char, extra, emitter| {
        let advice = match found {
            '&' => "; for logical and, write `&&`",
            '|' => "; for logical or, write `||`",
            '#' => "; a comment starts with `//`",
            '–' | '—' | '−' => "; it only looks like the minus sign `-`",
            _ => "",
        };
        let message = format!("`{}` cannot stand here{advice}", found.escape_debug());
        emitter.emit(Rich::custom(extra.span(), message));
        Token::BadString
    })
}
