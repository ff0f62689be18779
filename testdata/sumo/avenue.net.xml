<?xml version="1.0" encoding="UTF-8"?>
<!-- Synthetic, built with netconvert. -->
<net version="1.9" junctionCornerDetail="5" limitTurnSpeed="5.5">
    <location netOffset="200.0,150.0" convBoundary="0.0,0.0,690.0,300.0" origBoundary="-200.0,-150.0,490.0,150.0" projParameter="!"/>
    <edge id="Am" from="A" to="m" priority="2">
        <lane id="Am_0" index="0" speed="13.9" length="200.0" shape="207.2,148.4 396.0,148.4"/>
    </edge>
    <edge id="Aw" from="A" to="w" priority="2">
        <lane id="Aw_0" index="0" speed="13.9" length="200.0" shape="196.0,151.6 0.0,151.6"/>
    </edge>
    <edge id="BC" from="B" to="C" priority="2">
        <lane id="BC_0" index="0" speed="13.9" length="40.0" shape="457.2,148.4 486.0,148.4"/>
    </edge>
    <edge id="Bm" from="B" to="m" priority="2">
        <lane id="Bm_0" index="0" speed="13.9" length="50.0" shape="446.0,151.6 407.2,151.6"/>
    </edge>
    <edge id="Bn" from="B" to="n" priority="-1">
        <lane id="Bn_0" index="0" speed="13.9" length="150.0" shape="451.6,157.2 451.6,300.0"/>
    </edge>
    <edge id="CB" from="C" to="B" priority="2">
        <lane id="CB_0" index="0" speed="13.9" length="40.0" shape="486.0,151.6 457.2,151.6"/>
    </edge>
    <edge id="Ce" from="C" to="e" priority="2">
        <lane id="Ce_0" index="0" speed="13.9" length="200.0" shape="497.2,148.4 690.0,148.4"/>
    </edge>
    <edge id="eC" from="e" to="C" priority="2">
        <lane id="eC_0" index="0" speed="13.9" length="200.0" shape="690.0,151.6 497.2,151.6"/>
    </edge>
    <edge id="mA" from="m" to="A" priority="2">
        <lane id="mA_0" index="0" speed="13.9" length="200.0" shape="396.0,151.6 207.2,151.6"/>
    </edge>
    <edge id="mB" from="m" to="B" priority="2">
        <lane id="mB_0" index="0" speed="13.9" length="50.0" shape="407.2,145.2 446.0,145.2"/>
        <lane id="mB_1" index="1" speed="13.9" length="50.0" shape="407.2,148.4 446.0,148.4"/>
    </edge>
    <edge id="qC" from="q" to="C" priority="-1">
        <lane id="qC_0" index="0" speed="13.9" length="150.0" shape="491.6,0.0 491.6,142.8"/>
    </edge>
    <edge id="sA" from="s" to="A" priority="-1">
        <lane id="sA_0" index="0" speed="13.9" length="150.0" shape="201.6,0.0 201.6,142.8"/>
    </edge>
    <edge id="side" from="side" to="m" priority="-1">
        <lane id="side_0" index="0" speed="13.9" length="100.0" shape="401.6,50.0 401.6,139.6"/>
    </edge>
    <edge id="wA" from="w" to="A" priority="2">
        <lane id="wA_0" index="0" speed="13.9" length="200.0" shape="0.0,148.4 196.0,148.4"/>
    </edge>
    <tlLogic id="A" type="static" programID="0" offset="0">
        <phase duration="42" state="GrrG"/>
        <phase duration="3"  state="yrry"/>
        <phase duration="42" state="rGGr"/>
        <phase duration="3"  state="ryyr"/>
    </tlLogic>
    <tlLogic id="J" type="static" programID="0" offset="0">
        <phase duration="38" state="GGGgGrrG"/>
        <phase duration="3"  state="yyygyrry"/>
        <phase duration="6"  state="rrGGrrrG"/>
        <phase duration="3"  state="rryyrrry"/>
        <phase duration="37" state="GGrrrGGr"/>
        <phase duration="3"  state="yyrrryyr"/>
    </tlLogic>
    <junction id="A" type="traffic_light" x="200.0" y="150.0" incLanes="mA_0 sA_0 wA_0" intLanes="" shape="207.2,153.2 207.2,146.8 205.0,146.4 204.2,145.8 203.6,145.0 203.3,144.0 203.2,142.8 200.0,142.8 199.6,145.0 199.0,145.8 198.2,146.4 197.2,146.7 196.0,146.8 196.0,153.2">
        <request index="0" response="0000" foes="0100"/>
        <request index="1" response="1000" foes="1000"/>
        <request index="2" response="1001" foes="1001"/>
        <request index="3" response="0000" foes="0110"/>
    </junction>
    <junction id="B" type="traffic_light" x="450.0" y="150.0" incLanes="CB_0 mB_0 mB_1" intLanes="" shape="450.0,157.2 453.2,157.2 453.6,155.0 454.2,154.2 455.0,153.6 456.0,153.3 457.2,153.2 457.2,146.8 454.8,146.6 453.0,146.0 450.2,144.4 448.4,143.8 446.0,143.6 446.0,153.2 448.2,153.6 449.0,154.2 449.6,155.0 449.9,156.0">
        <request index="0" response="0000" foes="1000"/>
        <request index="1" response="0000" foes="1000"/>
        <request index="2" response="0000" foes="0000"/>
        <request index="3" response="0011" foes="0011"/>
    </junction>
    <junction id="C" type="traffic_light" x="490.0" y="150.0" incLanes="eC_0 qC_0 BC_0" intLanes="" shape="497.2,153.2 497.2,146.8 495.0,146.4 494.2,145.8 493.6,145.0 493.3,144.0 493.2,142.8 490.0,142.8 489.6,145.0 489.0,145.8 488.2,146.4 487.2,146.7 486.0,146.8 486.0,153.2">
        <request index="0" response="0000" foes="0100"/>
        <request index="1" response="1000" foes="1000"/>
        <request index="2" response="1001" foes="1001"/>
        <request index="3" response="0000" foes="0110"/>
    </junction>
    <junction id="e" type="dead_end" x="690.0" y="150.0" incLanes="Ce_0" intLanes="" shape="690.0,150.0 690.0,146.8 690.0,150.0"/>
    <junction id="m" type="priority" x="400.0" y="150.0" incLanes="Bm_0 side_0 Am_0" intLanes="" shape="407.2,153.2 407.2,143.6 405.0,143.2 404.2,142.6 403.6,141.8 403.3,140.8 403.2,139.6 400.0,139.6 399.9,141.8 399.6,143.6 399.0,145.0 398.2,146.0 397.2,146.6 396.0,146.8 396.0,153.2">
        <request index="0" response="0000" foes="0100"/>
        <request index="1" response="0000" foes="0000"/>
        <request index="2" response="1001" foes="1001"/>
        <request index="3" response="0000" foes="0100"/>
    </junction>
    <junction id="n" type="dead_end" x="450.0" y="300.0" incLanes="Bn_0" intLanes="" shape="453.2,300.0 450.0,300.0"/>
    <junction id="q" type="dead_end" x="490.0" y="0.0" incLanes="" intLanes="" shape="490.0,0.0 493.2,0.0"/>
    <junction id="s" type="dead_end" x="200.0" y="0.0" incLanes="" intLanes="" shape="200.0,0.0 203.2,0.0"/>
    <junction id="side" type="dead_end" x="400.0" y="50.0" incLanes="" intLanes="" shape="400.0,50.0 403.2,50.0"/>
    <junction id="w" type="dead_end" x="0.0" y="150.0" incLanes="Aw_0" intLanes="" shape="0.0,150.0 0.0,153.2 0.0,150.0"/>
    <connection from="Am" to="mB" fromLane="0" toLane="1" dir="s" state="M"/>
    <connection from="BC" to="Ce" fromLane="0" toLane="0" tl="J" linkIndex="7" dir="s" state="O"/>
    <connection from="Bm" to="mA" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="CB" to="Bn" fromLane="0" toLane="0" tl="J" linkIndex="0" dir="r" state="O"/>
    <connection from="CB" to="Bm" fromLane="0" toLane="0" tl="J" linkIndex="1" dir="s" state="O"/>
    <connection from="eC" to="CB" fromLane="0" toLane="0" tl="J" linkIndex="4" dir="s" state="O"/>
    <connection from="mA" to="Aw" fromLane="0" toLane="0" tl="A" linkIndex="0" dir="s" state="O"/>
    <connection from="mB" to="BC" fromLane="0" toLane="0" tl="J" linkIndex="2" dir="s" state="O"/>
    <connection from="mB" to="Bn" fromLane="1" toLane="0" tl="J" linkIndex="3" dir="l" state="o"/>
    <connection from="qC" to="Ce" fromLane="0" toLane="0" tl="J" linkIndex="5" dir="r" state="o"/>
    <connection from="qC" to="CB" fromLane="0" toLane="0" tl="J" linkIndex="6" dir="l" state="o"/>
    <connection from="sA" to="Am" fromLane="0" toLane="0" tl="A" linkIndex="1" dir="r" state="o"/>
    <connection from="sA" to="Aw" fromLane="0" toLane="0" tl="A" linkIndex="2" dir="l" state="o"/>
    <connection from="side" to="mB" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="side" to="mA" fromLane="0" toLane="0" dir="l" state="m"/>
    <connection from="wA" to="Am" fromLane="0" toLane="0" tl="A" linkIndex="3" dir="s" state="O"/>
</net>
