use crate::input::tests::{assert_has, encodings, read};

const ONE_WIRE: &str = "$timescale 1 ms $end $var wire 1 ! pin $end $enddefinitions $end\n";

#[test]
fn dumps_as_tools_write_them() {
    let analyser = "META samplerate: 1000\n$date Sun Dec 20 06:00:00 2026 $end\n$version libsigrok 0.5.2 $end\n\
        $comment\n  Acquisition with 2/8 channels at 1 kHz\n$end\n$timescale 1 ms $end\n\
        $scope module libsigrok $end\n$var wire 1 ! Power on $end\n$var wire 1 \" Data $end\n$upscope $end\n\
        $enddefinitions $end\n#0 0! 1\"\n#100 0\"\n#1250\n";
    let simulator = "$timescale\n\t10ps\n$end\n$scope module top $end\n$var real 64 $ volts $end\n\
        $var reg 4 # count [3:0] $end\n$var wire 1 #0 data $end\n$scope module radio $end\n\
        $var wire 1 #0 data $end\n$upscope $end\n$upscope $end\n$enddefinitions $end\n\
        #0\n$dumpvars\nr3.3 $\nbxx #\n1#0\n$end\n#10000000000\n$comment 1#0 #7 $end\nb1\n#\nb0 #0\n#125000000000\nH#0";
    for bytes in [analyser, simulator].into_iter().flat_map(encodings) {
        assert_eq!(read(bytes, "--channel DATA"), "1<0.1 0<1.25 ");
    }
    assert_has(read(analyser, ""), "choose one of \"libsigrok.Power on\", \"libsigrok.Data\" with --channel");
    assert_eq!(read(analyser, "--channel 0"), "0<0.1 0<1.25 ");
    assert_eq!(read(simulator, "--channel top.radio.data"), "1<0.1 0<1.25 ");
}

#[test]
fn an_unknown_or_floating_wire_is_missed() {
    let changes = "#1000 #2000 1! #3000 z! #4000 0! #5000 $dumpoff X! $end #6000";
    assert_eq!(read(ONE_WIRE.to_owned() + changes, ""), "?<1 1<2 ?<3 0<4 ?<5 ");
}

#[test]
fn each_bit_of_a_vector_is_a_channel() {
    let file = "$timescale 1s $end $var wire 4 a down[7:4] $end $var wire 4 a up [0:3] $end $enddefinitions $end \
        #0 b0100 a #1 b1 a #2 bz1 a #3 b1101 a #4";
    assert_eq!(read(file, "--channel down[6]"), "1<1 0<2 ?<3 1<4 ");
    assert_eq!(read(file, "--channel up[3]"), "0<1 1<2 1<3 1<4 ");
}

#[test]
fn a_name_in_two_scopes_needs_its_path() {
    let file = "$timescale 1s $end $scope module a $end $var wire 1 ! pin $end $upscope $end \
        $scope module b $end $var wire 1 ? pin $end $upscope $end $enddefinitions $end #0 0! 1? #1";
    assert_has(read(file, "--channel pin"), "choose one of \"a.pin\", \"b.pin\" with --channel");
    assert_eq!(read(file, "--channel B.PIN"), "1<1 ");
}

#[test]
fn faults_are_named_and_placed() {
    let faults = [
        ("#400", "line 3: the time goes back by 0.1 s"),
        ("#3155760000500", "line 3: a gap of 36525.0 days is past the limit of 7"),
        ("#soon", "line 3: expected a time or a value, found \"#soon\""),
        ("2!", "line 3: expected a time or a value, found \"2!\""),
        ("$comment cut", "in the VCD: the last command has no $end"),
    ];
    for (line, message) in faults {
        assert_eq!(read(format!("{ONE_WIRE}#0 1! #500\n{line}\n"), ""), format!("1<0.5 ! {message}"));
    }
    let no_unit = "$var wire 1 ! pin $end $enddefinitions $end #0 1! #500";
    assert_has(read(no_unit, ""), "give --time-unit");
    assert_eq!(read(no_unit, "--time-unit ms"), "1<0.5 ");
    assert_has(read(ONE_WIRE.replace("ms", "days"), ""), "found \"1days\"");
    assert_has(read("$date today $end", ""), "no $enddefinitions");
}

#[test]
fn declarations_have_limits() {
    assert_has(
        read("$var wire 64 ! bus $end\n".repeat(1600), ""),
        "line 1563: past the limit of 100000 channels",
    );
    assert_has(read("$scope module deeper $end\n".repeat(200), ""), "limit of 1024 bytes");
    assert_has(read(format!("$var wire 1 ! {} $end", "n".repeat(2000)), ""), "limit of 1024 bytes");
}
