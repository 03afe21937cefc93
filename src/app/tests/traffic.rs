use super::Window;
use crate::testing::assert_close;
use egui::{Event, Key, Modifiers, OutputCommand};

impl Window {
    /// In the cells' unit.
    fn kbps(&self, from: &str, to: &str) -> f64 {
        self.plan().traffic.get(self.pair(from, to)).0 / 1e3
    }
}

#[test]
fn typing_moves_like_a_spreadsheet_and_keeps_a_wrong_entry() {
    let mut window = Window::small();
    window.go_to_cell("West", "East");
    ["10", "0.02M", "30"].into_iter().for_each(|text| window.enter(text));
    assert_eq!(["West", "North", "Harbour"].map(|from| window.kbps(from, "East")), [10.0, 20.0, 30.0]);

    window.enter("4o");
    assert!(window.shows("\"4o\" is not a rate") && window.kbps("Harbour", "East") == 30.0);
    window.press(Key::Backspace);
    window.enter("0");
    assert!(!window.shows("is not a rate") && window.kbps("Harbour", "East") == 40.0);
    window.send(Event::Text("99".into()));
    window.press(Key::Escape);
    window.press(Key::Delete);
    assert_eq!((window.kbps("Harbour", "East"), window.plan().sites.len()), (0.0, 4));
}

#[test]
fn ranges_are_copied_filled_and_pasted() {
    let mut window = Window::small();
    window.go_to_cell("West", "East");
    [Key::ArrowRight, Key::ArrowDown].into_iter().for_each(|key| window.key(Modifiers::SHIFT, key));
    window.0.event(Event::Copy);
    window.0.step();
    assert_eq!(window.0.output().platform_output.commands, [OutputCommand::CopyText("600\t250\n100\t\n".into())]);

    window.send(Event::Text("5".into()));
    window.key(Modifiers::COMMAND, Key::Enter);
    let block = |window: &Window| {
        [("West", "East"), ("West", "Harbour"), ("North", "East"), ("North", "Harbour")].map(|(a, b)| window.kbps(a, b))
    };
    assert_eq!(block(&window), [5.0; 4]);
    window.send(Event::Paste("1\t2\r\n\t1,500\r\n".into()));
    assert_eq!(block(&window), [1.0, 2.0, 0.0, 1500.0]);
    for (text, refusal) in [("7\t8\n9\tmany", "In pasted row 2, column 2"), ("1\t2\t3", "does not fit")] {
        window.send(Event::Paste(text.into()));
        assert!(window.shows(refusal) && block(&window) == [1.0, 2.0, 0.0, 1500.0]);
    }
    window.undo();
    window.send(Event::Paste("\tHarbour\tWest\nWest\t77\t\nHarbour\t\t88\n".into()));
    assert_eq!((block(&window), window.kbps("Harbour", "West")), ([5.0, 77.0, 5.0, 5.0], 88.0));
}

#[test]
fn traffic_is_scaled_made_symmetric_and_generated() {
    let mut window = Window::small();
    window.panel("Traffic");
    window.fill("Total traffic", "x2");
    window.menu(&["More for the traffic", "Make symmetric"]);
    assert_eq!((window.kbps("West", "East"), window.kbps("East", "West")), (900.0, 900.0));

    window.click("Generate…");
    window.fill("Traffic to generate", "1.2M");
    window.click("Uniform");
    assert_eq!((window.plan().traffic.len(), window.kbps("North", "Harbour")), (12, 100.0));
    window.menu(&["Generate…", "Gravity"]);
    // East's links have twice the capacity of North's.
    assert_close(window.kbps("West", "East"), 2.0 * window.kbps("West", "North"), 1e-12);
    assert_close(window.plan().traffic.total().0, 1.2e6, 1e-12);
}
