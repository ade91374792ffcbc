<?xml version="1.0"?>
<!-- Copy this file, and list your own problems under tasks. Paths are relative to it. -->
<benchmark tool="scripts.batch.munu" walltimelimit="10 s" timelimit="20 s" memlimit="4 GB" cpuCores="2">
  <rundefinition name="portfolio"/>
  <rundefinition name="paper">
    <option name="--engine">cegis</option>
    <option name="--method">parity</option>
  </rundefinition>

  <tasks name="examples">
    <include>../../examples/*.smt2</include>
    <include>../../examples/*.hes</include>
    <include>../../examples/*.ari</include>
    <include>../../examples/*.vmt</include>
    <include>../../examples/*.rpg</include>
    <include>../../examples/*.issy</include>
    <include>../../examples/*.tslmt</include>
  </tasks>
</benchmark>
