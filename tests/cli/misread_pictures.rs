//! A picture that may not run as its author meant is refused, or says so.

use std::io::{Cursor, Write};

use image::{ImageDecoder, ImageEncoder, ImageFormat, Rgb, RgbImage};

use crate::common::{Finished, Scratch};
use crate::misread_texts::fault;
use crate::pictures::{OUTPUT, program, saved};

fn run(file: &[u8]) -> Finished {
    let scratch = Scratch::new();
    scratch.write("p", file);
    scratch.brainprism(["p"]).run()
}

/// The program in a cover, as `convert` saves it.
fn hidden(code: &str, cover: &[u8]) -> Vec<u8> {
    let scratch = Scratch::new();
    scratch.write("cover", cover);
    let convert =
        scratch.brainprism(["convert", "-e", code, "--to", "braincopter", "--cover", "cover"]);
    convert.run().exits(0).stdout.clone()
}

fn pixels(file: &[u8]) -> RgbImage {
    image::load_from_memory(file).unwrap().into_rgb8()
}

#[test]
fn the_first_move_that_the_wall_stops_gets_a_note() {
    fault("goes-left.png")
        .on_every_engine()
        .succeeds_with("H\x01")
        .says(&["pixel 1,0", "--edge grow"]);
    fault("goes-left.png --edge grow").on_every_engine().succeeds_with("HI").says_nothing();
    for flags in ["--edge stay", "--silent"] {
        fault(&format!("goes-left.png {flags}")).run().succeeds_with("H\x01").says_nothing();
    }
}

#[test]
fn braincopter_is_found_in_a_cover_of_command_colours() {
    fault("copter-on-blue.png")
        .run()
        .succeeds_with("Hi\n")
        .says(&["as braincopter", "--dialect brainloller"]);
    let colours = [[0, 0, 255], [0, 255, 0], [255, 0, 0], [0, 128, 0], [0, 0, 128], [0, 0, 192]];
    for (left, right) in colours.into_iter().flat_map(|it| [(it, it), (it, colours[0])]) {
        let cover = RgbImage::from_fn(60, 40, |x, _| Rgb(if x < 30 { left } else { right }));
        let file = hidden("++++++++[>++++++++<-]>+.", &saved(cover, ImageFormat::Png));
        run(&saved(pixels(&file), ImageFormat::Png)).succeeds_with("A");
    }
}

#[test]
fn a_picture_that_is_a_program_by_chance_is_refused() {
    let hues = [[255, 0, 0], [255, 192, 192], [0, 255, 0], [192, 0, 192], [0, 0, 255], [0, 0, 0]];
    let piet = RgbImage::from_fn(6, 4, |x, y| Rgb(hues[(x + 2 * y) as usize % 6]));
    run(&saved(piet, ImageFormat::Png)).fails_with(1, &["Piet", "--dialect"]);
    let photograph = RgbImage::from_fn(40, 40, |x, y| Rgb([90 + x as u8, 70 + y as u8, 50]));
    let file = hidden("+>-.", &saved(photograph, ImageFormat::Png));
    run(&file).fails_with(1, &["by chance", "braincopter"]);
}

#[test]
fn the_commands_of_an_unbalanced_picture_come_before_the_error() {
    let finished = fault("unbalanced.png --simplify").run();
    finished.fails_with(1, &["pixel 5,2: unmatched `]`"]).prints("++++++++[>+++++++++<-]>.]\n");
    fault("unbalanced.png").run().exits(1).prints("");
}

#[test]
fn a_cover_is_turned_upright_and_keeps_its_profile() {
    let stored = RgbImage::from_fn(30, 20, |x, y| Rgb([8 * x as u8, 12 * y as u8, 99]));
    let profile = [&[7; 16][..], b"RGB ", &[9; 120]].concat();
    for number in 1..=8 {
        let exif =
            [&b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0"[..], &[number], &[0; 7]].concat();
        let mut cover = Vec::new();
        let mut encoder = image::codecs::png::PngEncoder::new(&mut cover);
        encoder.set_exif_metadata(exif).unwrap();
        encoder.set_icc_profile(profile.clone()).unwrap();
        stored.write_with_encoder(encoder).unwrap();

        let file = hidden("+[.-]", &cover);
        let mut upright = image::DynamicImage::from(stored.clone());
        upright.apply_orientation(image::metadata::Orientation::from_exif(number).unwrap());
        let (written, upright) = (pixels(&file), upright.into_rgb8());
        assert_eq!(written.dimensions(), upright.dimensions());
        assert!(written.iter().zip(upright.iter()).all(|(one, other)| one.abs_diff(*other) <= 2));
        let mut decoder = image::codecs::png::PngDecoder::new(Cursor::new(&file)).unwrap();
        assert_eq!(decoder.icc_profile().unwrap().as_ref(), Some(&profile));
        run(&file).succeeds_with([1]);
    }
}

fn encoder<'a>(file: &'a mut Vec<u8>, picture: &RgbImage) -> png::Encoder<'a, &'a mut Vec<u8>> {
    let mut encoder = png::Encoder::new(file, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder
}

#[test]
fn an_animation_is_read_as_its_first_frame_and_not_as_a_separate_default_image() {
    let (mut file, program) = (Vec::new(), program());
    let mut encoder = encoder(&mut file, &program);
    encoder.set_animated(2, 0).unwrap();
    encoder.set_sep_def_img(true).unwrap();
    let (mut writer, blank) = (encoder.write_header().unwrap(), vec![0; program.len()]);
    [&blank, &*program, &blank].iter().for_each(|it| writer.write_image_data(it).unwrap());
    drop(writer);
    run(&file).succeeds_with(OUTPUT).says(&["first frame"]);
}

#[test]
fn premultiplied_alpha_is_undone_only_with_a_tolerance() {
    let (mut file, program) = (Cursor::new(Vec::new()), program());
    let dim = |it: u8| ((u32::from(it) * 128 + 127) / 255) as u8;
    let samples =
        program.pixels().flat_map(|&Rgb([red, green, blue])| [red, green, blue, 255].map(dim));
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut file).unwrap();
    let (width, height) = program.dimensions();
    let mut image = encoder.new_image::<tiff::encoder::colortype::RGBA8>(width, height).unwrap();
    image.encoder().write_tag(tiff::tags::Tag::ExtraSamples, 1_u16).unwrap();
    image.write_data(&Vec::from_iter(samples)).unwrap();
    run(file.get_ref()).fails_with(1, &["multiplied by alpha", "--tolerance"]);
    let tolerant = crate::common::brainprism(["-", "--tolerance", "2"]).input(file.get_ref());
    tolerant.run().succeeds_with(OUTPUT);
}

#[test]
fn a_marker_is_found_in_any_kind_of_text_chunk() {
    let convert = crate::common::brainprism(["convert", "-e", "+++.", "--to", "pocketfuck"]);
    let picture = pixels(&convert.run().stdout);
    let marker = br#"{"dialect":"pocketfuck","version":1}"#;
    let mut packed = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(marker).unwrap();
    let packed = packed.finish().unwrap();
    for (kind, head, text) in [
        (png::chunk::zTXt, &b"\0"[..], &packed[..]),
        (png::chunk::iTXt, b"\0\0en\0\0", marker),
        (png::chunk::iTXt, b"\x01\0\0\0", &packed),
    ] {
        let mut file = Vec::new();
        let mut writer = encoder(&mut file, &picture).write_header().unwrap();
        writer.write_image_data(&picture).unwrap();
        writer.write_chunk(kind, &[b"brainprism\0", head, text].concat()).unwrap();
        drop(writer);
        run(&file).succeeds_with([3]).says(&["as pocketfuck"]);
    }
}
