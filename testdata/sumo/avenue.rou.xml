<routes>
    <vType id="bus" vClass="bus"/>
    <vType id="bike" vClass="bicycle"/>
    <route id="east" edges="wA Am mB BC Ce"/>
    <route id="north" edges="wA Am mB Bn"/>
    <routeDistribution id="fromWest">
        <route refId="east" probability="3"/>
        <route refId="north" probability="1"/>
    </routeDistribution>
    <vehicle id="early" route="east" depart="6:59:00"/>
    <flow id="west" route="fromWest" begin="25200" end="28800" vehsPerHour="480"/>
    <flow id="buses" type="bus" route="east" begin="25200" end="26100" number="10"/>
    <flow id="bikes" type="bike" route="east" begin="25200" end="26100" number="3"/>
    <flow id="back" begin="25200" end="26100" period="10">
        <route edges="eC CB Bm mA Aw"/>
    </flow>
    <flow id="south" begin="25200" end="26100" probability="0.05">
        <route edges="sA Am mB BC Ce"/>
    </flow>
    <flow id="quay" begin="25200" end="26100" period="30">
        <route edges="qC Ce"/>
    </flow>
    <vehicle id="neighbour" depart="25300">
        <route edges="side mB BC Ce"/>
    </vehicle>
</routes>
