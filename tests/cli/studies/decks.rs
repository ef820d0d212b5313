//! What can go wrong when a study varies a deck.

use crate::support::{Scratch, assert_near};

/// A bar of length `l` with k = 2, held at 0 on the left.
fn bar(rest: &str) -> Scratch {
    let scratch = Scratch::new();
    let start =
        "l=1 $ q=8 $ /PREP7 $ ET,1,55 $ MP,KXX,1,2 $ RECTNG,0,l,0,1 $ ESIZE,,2 $ AMESH,1 $ DL,4,,TEMP,0";
    scratch.write("bar.inp", format!("{start}\n{rest}"));
    scratch
}

#[test]
fn a_changed_file_is_noticed_however_the_deck_names_it() {
    for read in ["/INPUT,%name%,mac", "/INPUT,name,mac"] {
        let scratch = bar(&format!("name='steel'\n{read}\nSFL,2,HFLUX,q $ SOLVE"));
        for k in [4.0, 16.0] {
            scratch.write("steel.mac", format!("MP,KXX,1,{k}"));
            assert_near(
                &scratch.json("sweep bar.inp --vary q=8,16"),
                "cases.0.outputs.mat_1_max",
                8.0 / k,
                1e-9,
            );
        }
        assert!(scratch.run("sweep bar.inp --vary q=8,16").stderr.contains("2 of 2 cases already"));
        for shard in [1, 2] {
            scratch.write("steel.mac", format!("MP,KXX,1,{shard}"));
            scratch.json(&format!("sweep bar.inp --vary q=8,16 --out parts --shard {shard}/2"));
        }
        scratch.refused("merge parts", &["`steel.mac` has changed"]);
    }
}

#[test]
fn a_derivative_at_a_moving_node_is_warned_of() {
    for (probe, moves) in
        [("t=TEMP(NODE(0.5,0,0))", true), ("t=TEMP(NODE(l/2,0,0))", false), ("NSEL,S,LOC,X,0.5", true)]
    {
        let result = bar(&format!("BFA,1,HGEN,q $ SOLVE\n{probe}")).json("sensitivity bar.inp --no-files");
        let warnings = result["warnings"].to_string();
        assert_eq!(warnings.contains("bar.inp:3: the nodes found here move with `L`"), moves, "{warnings}");
        assert!(!warnings.contains("`Q`"), "{warnings}");
    }
}

#[test]
fn a_value_that_is_overwritten_or_used_twice_is_warned_of() {
    for (line, words) in
        [("q=0", "also replaces"), ("*GET,q,KP,3,LOC,Y", "overwrites"), ("*DO,q,1,2 $ *ENDDO", "overwrites")]
    {
        let scratch = bar(&format!("{line}\nBFA,1,HGEN,q+1 $ SOLVE"));
        for command in
            ["solve bar.inp --set q=3", "sweep bar.inp --vary q=3,4", "sensitivity bar.inp --vary q"]
        {
            let said = scratch.run(&format!("{command} --no-files")).stderr;
            assert!(said.contains("bar.inp:2") && said.contains(words), "{command}: {said}");
        }
    }
    assert!(
        !bar("q=8 $ q=2*q $ SOLVE").run("solve bar.inp --set q=3 --no-files").stderr.contains("value given")
    );
}

#[test]
fn heat_for_each_node_cannot_be_refined() {
    let deck = |heat: &str| {
        bar(&format!("NSEL,S,LOC,X,l $ *GET,n,NODE,0,COUNT $ F,ALL,HEAT,{heat} $ ALLSEL $ SOLVE"))
    };
    deck("2").refused("solve bar.inp --converge 0.1 --no-files", &["F HEAT line 2", "each node"]);
    deck("6/n").json("solve bar.inp --converge 0.1 --no-files");
}

#[test]
fn results_never_overwrite_an_input() {
    let scratch = bar("/INPUT,y,html\nSOLVE");
    scratch.write("y.html", "BFA,1,HGEN,q");
    scratch.write("x-results.csv", "q\n1\n");
    scratch.refused("sweep bar.inp --cases x-results.csv --out . --name x", &["x-results.csv", "an input"]);
    scratch.refused("sensitivity bar.inp --out . --name y", &["y.html", "an input"]);
    assert_eq!([scratch.read("x-results.csv"), scratch.read("y.html")], ["q\n1\n", "BFA,1,HGEN,q"]);
}

#[test]
fn selections_and_branches_on_results_give_outputs() {
    let scratch = bar(
        "SFL,2,HFLUX,q $ SOLVE $ NSEL,S,TEMP,,3,99 $ *GET,hot,NODE,0,COUNT $ ESLN $ *GET,near,ELEM,0,COUNT
        ALLSEL $ *GET,every,NODE,0,COUNT $ t=TEMP(NODE(l,0,0)) $ ok=1 $ *IF,t,GT,5,THEN $ ok=0 $ *ENDIF",
    );
    let result = scratch.json("sweep bar.inp --vary q=8,16 --no-files");
    for (path, value) in [
        ("0.outputs.HOT", 3),
        ("1.outputs.HOT", 6),
        ("0.outputs.NEAR", 2),
        ("0.outputs.OK", 1),
        ("1.outputs.OK", 0),
    ] {
        assert_near(&result, &format!("cases.{path}"), value.into(), 0.0);
    }
    assert!(result["cases"][0]["outputs"].get("EVERY").is_none());
}
