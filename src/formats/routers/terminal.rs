//! A terminal's log as the screen showed it: without colours, erased characters and the pager's questions.

/// What a pager asks, from its start to its end.
const PAGERS: [(&str, &str); 6] = [
    ("<--- More", "--->"),
    ("---(more", ")---"),
    ("---- More", "----"),
    ("--More--", ""),
    ("-- More --", ""),
    ("Press any key to continue", "(Q to quit)"),
];

pub(super) fn as_shown(line: &str) -> String {
    let mut shown = if line.contains(|c: char| c.is_control() && c != '\t') { replayed(line) } else { line.to_owned() };
    // Web pages and mail keep columns in line with no-break spaces.
    if !shown.is_ascii() {
        shown = shown.replace('\u{a0}', " ");
    }
    for (start, end) in PAGERS {
        while let Some(at) = shown.find(start) {
            let after = at + start.len();
            shown.replace_range(at..shown[after..].find(end).map_or(after, |offset| after + offset + end.len()), " ");
        }
    }
    without_time_stamp(shown.trim()).to_owned()
}

/// Some terminals begin each line of a log with "[2026-01-05 10:00:00.123]".
fn without_time_stamp(line: &str) -> &str {
    let is_stamp = |text: &str| text.matches(':').count() > 1 && text.len() < 40;
    match line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((stamp, rest)) if is_stamp(stamp) => rest.trim_start(),
        _ => line,
    }
}

/// Carries out backspaces, returns and the escape sequences that erase, and drops all other controls.
fn replayed(line: &str) -> String {
    let mut screen: Vec<char> = Vec::new();
    let mut cursor = 0_usize;
    let mut characters = line.chars();
    while let Some(c) = characters.next() {
        match c {
            '\u{8}' => cursor = cursor.saturating_sub(1),
            '\r' => cursor = 0,
            '\u{1b}' => match characters.next() {
                Some('[') => {
                    let arguments = characters.as_str();
                    match characters.find(|c| ('@'..='~').contains(c)) {
                        Some('K') => screen.truncate(cursor),
                        Some('D') => {
                            cursor = cursor
                                .saturating_sub(arguments.split('D').next().and_then(|n| n.parse().ok()).unwrap_or(1))
                        }
                        _ => {}
                    }
                }
                // A window's title, and a choice of character set.
                Some(']') => _ = characters.find(|c| *c == '\u{7}'),
                Some('(' | ')') => _ = characters.next(),
                _ => {}
            },
            _ if c.is_control() && c != '\t' => {}
            _ => {
                if cursor < screen.len() {
                    screen[cursor] = c
                } else {
                    screen.push(c)
                }
                cursor += 1;
            }
        }
    }
    screen.into_iter().collect()
}

/// Whether a command was typed here, as in "RP/0/CPU0:R3#show isis" or "admin@r1> sh ospf".
pub(super) fn is_prompt(line: &str) -> bool {
    let typed = line.split_once(['#', '>']).map_or(line, |(_, command)| command).trim_start();
    matches!(typed.split_whitespace().next(), Some("sh" | "sho" | "show"))
}
