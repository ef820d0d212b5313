//! The solid model, meshing and selections.

use std::f64::consts::PI;

use super::{SQUARE, assert_parameters, folder, run, warns};
use crate::support::assert_near;

/// Counts the areas and lines, and sums the area of the areas and of their mesh.
const MEASURE: &str = "ET,1,77 $ MP,KXX,1,1 $ ESIZE,0.1 $ AMESH,ALL $ D,ALL,TEMP,0 $ SOLVE
    *GET,areas,AREA,,COUNT $ *GET,lines,LINE,,COUNT $ *GET,exact,AREA,,AREA
    ETABLE,v,VOLU $ SSUM $ *GET,meshed,SSUM,,ITEM,v";

#[test]
fn shapes_and_booleans_have_their_areas() {
    let lens = 2.0 * PI / 3.0 - 0.75_f64.sqrt();
    for (shapes, areas, lines, area) in [
        ("BLC4,0,0,4,4 $ CYL4,2,2,1 $ ASBA,1,2", 1, 8, 16.0 - PI),
        ("BLC4,0,0,3,1 $ BLC4,1,-1,1,3 $ ASBA,1,2", 2, 8, 2.0),
        ("BLC4,0,0,2,2 $ PCIRC,1 $ ASBA,1,2,,,KEEP $ ADELE,2,,,1", 1, 5, 4.0 - PI / 4.0),
        ("BLC4,0,0,2,2 $ BLC4,1,1,2,2 $ AOVLAP,ALL", 3, 12, 7.0),
        ("BLC4,0,0,2,2 $ BLC4,1,1,2,2 $ AADD,1,2", 1, 8, 7.0),
        ("BLC4,0,0,2,2 $ BLC4,2,0.5,1,1 $ AGLUE,ALL", 2, 9, 5.0),
        ("BLC4,0,0,1,1 $ BLC4,1,0,1,1 $ NUMMRG,KP", 2, 7, 2.0),
        ("CYL4,0,0,1 $ CYL4,1,0,1 $ AINA,ALL", 1, 4, lens),
        ("PCIRC,1,2,30,120 $ ARSYM,X,1 $ ARSCALE,ALL,,,0.5,0.5,,,,1", 2, 8, 3.0 * PI / 8.0),
        ("CYL4,0,0,1,,2", 1, 8, 3.0 * PI),
        ("K,1,-1 $ K,2,1 $ K,3,0,1 $ LARC,1,2,3 $ L,1,2 $ AL,ALL", 1, 2, PI / 2.0),
        ("K,1 $ K,2,1 $ K,3,0,1 $ LARC,2,3,1,1 $ A,1,2,3", 1, 3, PI / 4.0),
        ("K,1 $ K,2,1 $ K,3,0,1 $ LARC,2,3,1,-1 $ A,1,2,3", 1, 3, 1.0 - PI / 4.0),
        ("K,1 $ CSYS,1 $ K,2,2,0 $ K,3,2,60 $ A,1,2,3 $ AGEN,3,1,,,0,90", 3, 9, 2.0 * PI),
    ] {
        println!("{shapes}");
        let result = run(&format!("/PREP7\n{shapes}\n{MEASURE}"));
        assert_parameters(
            &result,
            1e-12,
            &[("AREAS", areas.into()), ("LINES", lines.into()), ("EXACT", area)],
        );
        assert_parameters(&result, 1e-5, &[("MESHED", area)]);
    }
}

#[test]
fn asba_numbers_its_result_before_it_frees_its_inputs() {
    let deck = "/PREP7\nBLC4,0,0,4,3 $ BLC4,3,2,2,2 $ ASBA,1,2\n*GET,made,AREA,,NUM,MAX $ *GET,kept,LINE,1,LENG\nASEL,S,,,3\nBLC4,9,9,1,1 $ next=_RETURN\n";
    let result = run(deck);
    assert_parameters(&result, 0.0, &[("MADE", 3.0), ("KEPT", 4.0), ("NEXT", 1.0)]);
    assert!(!warns(&result, "by number"));
    assert!(warns(&run(&format!("{deck}LSEL,S,,,9")), "deck.inp:6: lines that a Boolean operation made"));
}

#[test]
fn coincident_keypoints_stay_apart_until_they_are_joined() {
    let deck = |join: &str, after: &str| {
        format!(
            "{SQUARE}RECTNG,1,2,0,1\n{join}\nAMESH,ALL\n{after}\nNSEL,S,LOC,X,0 $ D,ALL,TEMP,0\nNSEL,S,LOC,X,2 $ SF,ALL,HFLUX,4\nALLSEL $ SOLVE"
        )
    };
    folder(&deck("", "")).refused("solve deck.inp", &["no way to lose heat", "AGLUE"]);
    for (join, after) in [("AGLUE,ALL", ""), ("NUMMRG,KP", ""), ("", "NUMMRG,ALL"), ("", "CPINTF,TEMP")] {
        assert_near(&run(&deck(join, after)), "outputs.mat_1_max", 4.0, 1e-9);
    }
}

#[test]
fn mapped_meshes_honour_divisions_and_spacing() {
    let result = run("/PREP7 $ ET,1,55 $ RECTNG,0,7,0,1 $ LESIZE,1,,,3,4 $ ESIZE,0.5 $ MSHKEY,1 $ AMESH,1
        *GET,count,ELEM,,COUNT $ first=NX(NODE(0.9,1,0)) $ second=NX(NODE(3.1,0.5,0))");
    assert_parameters(&result, 1e-12, &[("COUNT", 6.0), ("FIRST", 1.0), ("SECOND", 3.0)]);
    assert!(!warns(&result, "by number"));
}

#[test]
fn direct_generation_and_selections() {
    let result = run("/PREP7 $ ET,1,55 $ N,1 $ N,4,7 $ FILL,,,,,,,,4 $ NGEN,3,10,1,4,1,,1
        E,1,2,12,11 $ EGEN,3,1,-1 $ EGEN,2,10,1,3,1,1
        x=NX(23) $ corner=NELEM(6,3) $ ESEL,S,MAT,,2 $ NSLE $ NSEL,U,LOC,Y,2 $ CM,row,NODE $ NSEL,INVE
        *GET,others,NODE,,COUNT $ CMSEL,S,row $ ESLN $ *GET,touching,ELEM,,COUNT $ NSEL,S,EXT $ *GET,edge,NODE,,COUNT");
    assert_parameters(
        &result,
        1e-12,
        &[("X", 3.0), ("CORNER", 24.0), ("OTHERS", 8.0), ("TOUCHING", 6.0), ("EDGE", 10.0)],
    );
}

#[test]
fn a_log_of_the_mouse_names_its_picks() {
    let result = run(&format!(
        "{SQUARE}FLST,5,3,4,ORDE,2 $ FITEM,5,2 $ FITEM,5,-4 $ LSEL,S,,,P51X $ *GET,n,LINE,,COUNT"
    ));
    assert_parameters(&result, 0.0, &[("N", 3.0)]);
}
