use super::Window;
use crate::plan::Plan;
use egui::{Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl Window {
    pub(super) fn drop_files(&mut self, paths: &[&str]) {
        let dropped = |path: &&str| Arc::new(Dropped(Path::new(env!("CARGO_MANIFEST_DIR")).join(path))) as _;
        self.0.input_mut().dropped_files = paths.iter().map(dropped).collect();
        self.settle();
    }
}

#[test]
fn unsaved_work_is_lost_only_with_consent() {
    let mut window = Window::small();
    window.fill("Load", "110");
    let edited = window.plan().clone();
    window.key(Modifiers::COMMAND, Key::N);
    window.click("Cancel");
    window.drop_files(&["saved_networks/arpa.ron"]);
    window.click("Cancel");

    window.0.input_mut().viewports.entry(ViewportId::ROOT).or_default().events.push(ViewportEvent::Close);
    window.0.step();
    assert!(window.0.output().viewport_output[&ViewportId::ROOT].commands.contains(&ViewportCommand::CancelClose));
    window.settle();
    window.click("Save");
    window.give_path(Path::new("/no/such/folder/plan.ron"));
    assert!(window.shows("its folder does not exist") && !window.0.state().may_close);
    window.click("OK");
    assert_eq!(*window.plan(), edited);

    let folder = tempfile::tempdir().unwrap();
    window.menu(&["Examples", "A European backbone", "Save"]);
    window.give_path(&folder.path().join("kept.ron"));
    assert_eq!(Plan::open(folder.path().join("kept.ron"), &Default::default()).unwrap().0.load, 1.1);
    window.fill("Load", "120");
    window.menu(&["File", "New on a map", "Don't save"]);
    assert!(window.plan().sites.is_empty());
}

#[test]
fn saving_takes_an_entry_that_is_still_being_typed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.ron");
    std::fs::write(&path, crate::app::state::examples::ALL[2].text).unwrap();
    let mut window = Window::with(vec![path.clone()], None);
    let saved = || Plan::open(&path, &Default::default()).unwrap().0;
    window.click("Load");
    window.send(egui::Event::Text("70".into()));
    window.key(Modifiers::COMMAND, Key::S);
    assert_eq!(saved().load, 0.7);
    window.go_to_cell("West", "East");
    window.send(egui::Event::Text("7".into()));
    window.key(Modifiers::COMMAND, Key::S);
    assert_eq!(saved().traffic.get(window.pair("West", "East")).0, 7e3);
}

#[test]
fn closing_the_window_asks_about_an_entry_that_is_still_being_typed() {
    let mut window = Window::small();
    window.click("Delay target");
    window.send(egui::Event::Text("33ms".into()));
    window.0.input_mut().viewports.entry(ViewportId::ROOT).or_default().events.push(ViewportEvent::Close);
    window.settle();
    assert!(window.shows("Save your changes?") && window.plan().targets.delay.unwrap().0 == 0.033);
}

#[test]
fn dropped_tables_make_a_plan_or_join_it_and_a_bad_one_changes_nothing() {
    let mut window = Window::new();
    window.drop_files(&["tests/fixtures/design/cities6-traffic.csv", "tests/fixtures/design/cities6-links.csv"]);
    assert!(window.shows("No capacity was given for 15 links"));
    window.click("Import");
    assert!(window.plan().traffic.len() == 30 && window.delay() > 0.0);
    window.drop_files(&["tests/fixtures/design/telpak.csv"]);
    window.click("Import");
    assert!(window.charts()[2].is_some());
    window.undo();

    let before = window.plan().clone();
    window.drop_files(&["Cargo.toml"]);
    assert!(window.shows("Cargo.toml, line") && *window.plan() == before);
}

#[test]
fn an_import_is_previewed_and_its_units_and_assumptions_are_changed() {
    let (mut window, folder) = (Window::small(), tempfile::tempdir().unwrap());
    let (before, path) = (window.plan().clone(), folder.path().join("links.csv"));
    std::fs::write(&path, "from;to;capacity\nA;B;1.500\nB;C;\n").unwrap();
    window.drop_files(&[path.to_str().unwrap()]);
    window.click("Import");
    assert!(window.shows("could mark thousands or decimals") && *window.plan() == before);
    window.menu(&["Decimals", "Point: 1,234.5", "Rates", "Gb/s"]);
    window.fill("Missing speeds", "3G");
    window.fill("Assumed load", "40");
    assert!(window.shows("1.5 Gb/s to 3 Gb/s") && *window.plan() == before);
    window.click("Import");
    assert!(window.shows("Busiest link: 40 %"));
    window.menu(&["File", "Import again…", "Decimals", "Comma: 1.234,5", "Assume missing traffic", "Import"]);
    assert_eq!((window.plan().usual_capacity().unwrap().0, window.plan().traffic.len()), (1500.0, 0));
}

#[test]
fn a_file_that_changed_on_disk_is_overwritten_only_with_consent() {
    let (folder, copies) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("plan.ron");
    let on_disk = || std::fs::read_to_string(&path).unwrap();
    let change_on_disk = || std::fs::write(&path, "(name: \"Theirs\")").unwrap();
    std::fs::write(&path, crate::testing::chain(&[1.0], "").to_ron().unwrap()).unwrap();
    let start = |files| Window::with(files, Some(copies.path().to_owned()));
    let mut window = start(vec![path.clone()]);
    for load in ["110", "120"] {
        window.fill("Load", load);
        window.key(Modifiers::COMMAND, Key::S);
    }
    assert!(on_disk().contains("load: 1.2"), "our own saving is no change");

    change_on_disk();
    window.fill("Load", "130");
    window.key(Modifiers::COMMAND, Key::S);
    window.click("Cancel");
    assert!(on_disk().contains("Theirs"));
    window.key(Modifiers::COMMAND, Key::S);
    window.click("Overwrite");
    assert!(on_disk().contains("load: 1.3"));

    // After a crash it asks too, and only if the file has changed.
    for (load, has_changed) in [("140", false), ("150", true)] {
        window.fill("Load", load);
        drop(window);
        if has_changed {
            change_on_disk();
        }
        window = start(Vec::new());
        window.click("Recover");
        window.key(Modifiers::COMMAND, Key::S);
        assert_eq!(
            (window.shows("The file has changed on disk"), on_disk().contains("Theirs")),
            (has_changed, has_changed)
        );
    }
}

#[test]
fn work_survives_a_crash_but_not_a_clean_exit() {
    let folder = tempfile::tempdir().unwrap();
    let start = || Window::with(Vec::new(), Some(folder.path().to_owned()));
    let mut crashed = start();
    crashed.fill("Load", "123");
    let started = std::time::Instant::now();
    while !std::fs::read_dir(folder.path())
        .unwrap()
        .any(|file| file.unwrap().path().extension().is_some_and(|it| it == "ron"))
    {
        assert!(started.elapsed().as_secs() < 60, "no copy is kept while the window runs");
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert!(!start().shows("Recover unsaved work?"), "a running window's work is not an orphan");
    drop(crashed);

    let mut next = start();
    next.click("Recover");
    assert!(next.plan().load == 1.23 && next.0.state().desk.document.has_unsaved_work());
    next.menu(&["File", "Quit", "Don't save"]);
    eframe::App::on_exit(next.0.state_mut(), None);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn routes_and_plots_are_exported() {
    let mut window = Window::small();
    assert!(
        window
            .export_text(&["File", "Export as CSV", "Routes in force…"])
            .contains("Shortest path,West > East > Harbour,1 4\n")
    );
    assert!(window.export_text(&["File", "Export as CSV", "Channels…"]).contains("\nWest → East,1000000,850000,0.85,"));
    assert!(window.export_text(&["File", "Export", "Map as SVG…"]).contains(">Harbour</text>"));
    assert!(window.export(&["File", "Export", "Map as PNG…"]).starts_with(b"\x89PNG"));
    assert!(
        window.export_text(&["File", "Export", "Network as GraphML…"]).contains(">Harbour</data>")
            && window.shows("no place for the plan's LANs")
    );
    assert!(
        window
            .export_text(&["Export Knee and power", "Data as CSV…"])
            .starts_with("series,Throughput (Mb/s),Against the knee (%)\n")
    );
    assert!(window.export_text(&["Export Knee and power", "Picture as SVG…"]).contains(">Knee</text>"));
    let picture =
        resvg::tiny_skia::Pixmap::decode_png(&window.export(&["Export Knee and power", "Picture as PNG…"])).unwrap();
    let title = (150..260).flat_map(|x| (36..66).map(move |y| (x, y)));
    assert!(title.filter(|(x, y)| picture.pixel(*x, *y).unwrap().red() < 100).count() > 200, "the title is drawn");
}
