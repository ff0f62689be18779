<additional>
    <!-- Replaces the network's program: it starts in an all-red, and its first stage is split in two. -->
    <tlLogic id="A" type="static" programID="street" offset="10">
        <phase duration="2" state="rrrr"/>
        <phase duration="30" state="GrrG"/>
        <phase duration="20" state="GrrG"/>
        <phase duration="4" state="yrry"/>
        <phase duration="1" state="rrrr"/>
        <phase duration="30" state="rGGr"/>
        <phase duration="3" state="ryyr"/>
    </tlLogic>
</additional>
