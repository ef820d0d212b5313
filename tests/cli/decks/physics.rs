//! Decks against closed forms.

use std::f64::consts::{E, PI, TAU};

use super::{SQUARE, assert_parameters, run, warns};
use crate::support::assert_near;

/// A square so conductive that it has one temperature, with a heat capacity of 10.
pub const LUMP: &str =
    "/PREP7 $ ET,1,55 $ MP,KXX,1,1E7 $ MP,DENS,1,2 $ MP,C,1,5 $ BLC4,0,0,1,1 $ ESIZE,1 $ AMESH,1
    /SOLU $ ANTYPE,TRANS $ OUTRES,ALL,ALL\n";

#[test]
fn every_element_solves_a_heated_rod() {
    for (element, shape, tolerance) in
        [("PLANE77", 0, 1e-9), ("PLANE77", 1, 1e-9), ("PLANE35", 0, 1e-9), ("PLANE55", 0, 5e-3)]
    {
        let result = run(&format!(
            "/PREP7 $ ET,1,{element},,,1 $ MP,KXX,1,2 $ BLC4,0,0,1,0.2 $ ESIZE,0.05 $ MSHAPE,{shape} $ AMESH,1
            BFA,1,HGEN,80 $ SFL,2,CONV,4,,20 $ SOLVE $ centre=TEMP(NODE(0,0,0)) $ FSUM $ *GET,net,FSUM,,ITEM,HEAT"
        ));
        assert_parameters(&result, tolerance, &[("CENTRE", 40.0), ("NET", 0.0)]);
    }
}

#[test]
fn loads_on_the_mesh_and_on_the_solid_model_agree() {
    for load in [
        "SFL,2,HFLUX,6",
        "NSEL,S,LOC,X,1 $ SF,ALL,HFLUX,6",
        "NSEL,S,LOC,X,1 $ ESLN $ SFE,ALL,2,HFLUX,,6",
        "NSEL,S,LOC,X,1 $ CP,1,TEMP,ALL $ F,NODE(1,0,0),HEAT,6",
        "SFL,2,CONV,9,,9 $ SFL,2,HFLUX,6 $ SFL,3,HFLUX,1 $ SFLDELE,3,ALL",
        "MP,HF,3,0,1 $ SFL,2,CONV,-3,,21**0.5",
        "ET,2,151 $ KEYOPT,2,8,1 $ TYPE,2 $ LMESH,2 $ ESEL,S,TYPE,,2 $ SFE,ALL,1,HFLUX,,6",
        "DK,2,TEMP,3,,1 $ DK,3,TEMP,3,,1",
    ] {
        println!("{load}");
        let result = run(&format!(
            "{SQUARE}AMESH,1 $ DL,4,,TEMP,0\n{load}\nALLSEL $ SOLVE $ hot=TEMP(NODE(1,0.5,0))
            *GET,flux,NODE,NODE(0.5,0.5,0),TF,X $ NSEL,S,LOC,X,0 $ FSUM $ *GET,heat,FSUM,,ITEM,HEAT"
        ));
        assert_parameters(&result, 1e-6, &[("HOT", 3.0), ("FLUX", -6.0), ("HEAT", 6.0)]);
    }
}

#[test]
fn body_loads_and_slopes_give_their_totals() {
    for (load, total) in [
        ("BFUNIF,HGEN,3", 3.0),
        ("BF,ALL,HGEN,3", 3.0),
        ("*DIM,q,TABLE,2,,,X $ q(1,0)=0,1 $ q(1,1)=0,8 $ BFE,ALL,HGEN,,%q%", 4.0),
        ("*DO,e,1,16 $ BFE,e,HGEN,,e $ *ENDDO", 8.5),
        ("SFL,2,HFLUX,2,8", 5.0),
    ] {
        let result = run(&format!("{SQUARE}AMESH,1\nDL,4,,TEMP,0\n{load}\nSOLVE"));
        assert_near(&result, "balance.conditions.DL TEMP line 7.heat", -total, 1e-9);
    }
}

#[test]
fn plane55_lumps_its_films() {
    // One unit square, k = 6, held at 1 along its base and cooled on one side: solved by hand with a film of 1 at
    // the corner.
    let result = run("/PREP7 $ ET,1,55 $ MP,KXX,1,6 $ N,1 $ N,2,1 $ N,3,1,1 $ N,4,0,1 $ E,1,2,3,4
        D,1,TEMP,1,,2 $ SFE,1,2,CONV,,2 $ SOLVE $ corner=TEMP(3)");
    assert_parameters(&result, 1e-12, &[("CORNER", 15.0 / 19.0)]);
}

#[test]
fn contact_passes_heat_by_tcc_between_unlike_meshes() {
    let deck = |gap: f64, more: &str| {
        run(&format!(
            "{SQUARE}AMESH,1 $ BLC4,1+{gap},0,1,1 $ ESIZE,0.2 $ AMESH,2 $ ET,2,CONTA172,2 $ ET,3,TARGE169
            R,5 $ RMORE $ RMORE,,4\n{more}\nREAL,5 $ TYPE,2 $ LMESH,2 $ TYPE,3 $ LSEL,S,,,8 $ NSLL,S,1 $ ESURF $ ALLSEL
            DL,4,,TEMP,0 $ DL,6,,TEMP,10 $ SOLVE $ face=TEMP(NODE(0.5,0,0))"
        ))
    };
    assert_parameters(&deck(0.0, ""), 1e-9, &[("FACE", 2.0)]);
    assert_parameters(&deck(0.1, "KEYOPT,2,12,5 $ RMODIF,5,6,-0.2"), 1e-9, &[("FACE", 2.0)]);
    let open = deck(0.1, "");
    assert_parameters(&open, 1e-9, &[("FACE", 0.0)]);
    assert!(warns(&open, "count as open"));
}

#[test]
fn grey_shells_exchange_radiation() {
    let heat = 0.5 * 4.0 * PI * 5.67e-8 * (1000_f64.powi(4) - 300_f64.powi(4))
        / (1.0 / 0.5 + 0.25 * (1.0 / 0.4 - 1.0));
    let result = run("/PREP7 $ ET,1,77,,,1 $ MP,KXX,1,1 $ MP,EMIS,1,0.4 $ PCIRC,0.5,1,0,90 $ PCIRC,2,2.5,0,90
        ESIZE,0.1 $ AMESH,ALL $ V2DOPT,1 $ RSYMM,,,Y $ STEF,5.67E-8 $ TOFFST,273
        DA,1,TEMP,727
        DA,2,TEMP,27 $ SFL,1,RDSF,0.5,,1 $ SFL,7,RDSF,-1,,1 $ SOLVE
        ASEL,S,,,1 $ ESLA $ CM,in,ELEM $ ESEL,INVE $ CM,out,ELEM $ ALLSEL $ VFQUERY,out,in $ *GET,view,RAD,,VFAVG");
    assert_near(&result, "balance.conditions.DA TEMP line 3.heat", heat, 1e-3 * heat);
    assert_parameters(&result, 1e-3, &[("VIEW", 0.25)]);
}

#[test]
fn a_surface_element_radiates_to_its_extra_node() {
    // NAFEMS T2.
    let result =
        run("/PREP7 $ ET,1,77 $ MP,KXX,1,55.6 $ MP,EMIS,1,0.98 $ BLC4,0,0,0.1,0.01 $ ESIZE,0.01 $ AMESH,1
        ET,2,151,,,,,1 $ KEYOPT,2,9,1 $ R,1,1,5.67E-8 $ N,999,1,1 $ D,999,TEMP,300 $ DL,4,,TEMP,1000
        TYPE,2 $ NSEL,S,LOC,X,0.1 $ ESURF,999 $ ALLSEL $ SOLVE");
    assert_near(&result, "outputs.mat_1_min", 927.008, 1e-3);
}

#[test]
fn load_steps_ramp_step_and_carry_on() {
    let result = run(&format!(
        "{LUMP}TUNIF,5 $ KBC,0 $ BFA,1,HGEN,20 $ TIME,2 $ SOLVE $ ramped=TEMP(NODE(0,0,0))
        BFA,1,HGEN,40 $ TIME,3 $ SOLVE $ steeper=TEMP(NODE(0,0,0))
        KBC,1 $ BFADELE,1,HGEN $ SFL,1,CONV,10,,0 $ TIME,4 $ SOLVE $ cooled=TEMP(NODE(0,0,0))
        /POST1 $ SET,,,,,1 $ early=TEMP(NODE(0,0,0)) $ SET,2 $ *GET,when,ACTIVE,,SET,TIME
        /POST26 $ NSOL,2,NODE(0,0,0),TEMP $ *GET,peak,VARI,2,EXTREM,TMAX"
    ));
    let expected = [
        ("RAMPED", 7.0),
        ("STEEPER", 10.0),
        ("COOLED", 10.0 / E),
        ("EARLY", 5.5),
        ("WHEN", 3.0),
        ("PEAK", 3.0),
    ];
    assert_parameters(&result, 1e-4, &expected);
}

#[test]
fn a_steady_state_starts_a_transient_and_enthalpy_holds_latent_heat() {
    let result = run(&format!(
        "{LUMP}MPTEMP,1,0,10,11,30 $ MPDATA,ENTH,1,1,0,10,60,79
        TIMINT,OFF $ D,ALL,TEMP,5 $ TIME,1 $ SOLVE
        TIMINT,ON $ DDELE,ALL,TEMP $ BFA,1,HGEN,32 $ TIME,3 $ SOLVE $ end=TEMP(NODE(0,0,0))"
    ));
    assert_parameters(&result, 1e-5, &[("END", 20.0)]);
}

#[test]
fn automatic_steps_meet_nafems_t3_in_any_unit() {
    for scale in [1.0, 1e-4] {
        let result = run(&format!(
            "/PREP7 $ ET,1,77 $ MP,KXX,1,35 $ MP,C,1,440.5 $ MP,DENS,1,7200 $ BLC4,0,0,0.1,0.01 $ ESIZE,0.005 $ AMESH,1
            *DIM,wave,TABLE,65,,,TIME
            *DO,i,1,65 $ wave(i,0)=(i-1)/2 $ wave(i,1)={scale}*100*SIN(ACOS(-1)*(i-1)/80) $ *ENDDO
            DL,4,,TEMP,0 $ DL,2,,TEMP,%wave% $ ANTYPE,4 $ TIME,32 $ SOLVE $ t=TEMP(NODE(0.08,0,0))"
        ));
        assert_parameters(&result, 1e-3, &[("T", 36.603 * scale)]);
    }
}

#[test]
fn a_coaxial_capacitor() {
    let capacitance = TAU * 3.0 * 8.85e-12 / 2_f64.ln();
    let result = run("/PREP7 $ ET,1,121,,,1 $ MP,PERX,1,3 $ RECTNG,1,2,0,1 $ ESIZE,0.1 $ AMESH,1
        DL,4,,VOLT,10 $ DL,2,,VOLT,0 $ SOLVE $ ETABLE,w,SENE $ SSUM $ *GET,energy,SSUM,,ITEM,w
        NSEL,S,LOC,X,1 $ CM,c1,NODE $ NSEL,S,LOC,X,2 $ CM,c2,NODE $ ALLSEL $ CMATRIX,2,'c',2 $ c=CMATRIX(1,1,2)");
    assert_parameters(&result, 1e-6, &[("ENERGY", 50.0 * capacitance), ("C", 2.0 * capacitance)]);
}
