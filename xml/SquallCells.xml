<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="SquallCells" class="vtkSquallCells" label="Squall Cells">
      <Documentation short_help="Find storm cells, track them, and follow one.">
        Tracks has a line and a label for each strong cell of this time step, and Table has a row for every cell.
        Life has a row for each step of the picked track. Reflectivity is in dBZ, Top in km, VIL in
        kg/m², MESH in mm, Rotation and Speed in m/s, and Direction is where the cell comes from.
      </Documentation>
      <OutputPort index="0" name="Tracks"/>
      <OutputPort index="1" name="Table"/>
      <OutputPort index="2" name="Life"/>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkDataObject"/></DataTypeDomain>
        <Documentation>Any output of the NEXRAD Reader.</Documentation>
      </InputProperty>
      <IntVectorProperty name="Track" command="SetTrack" number_of_elements="1" default_values="0">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>The number of the track to pick and follow, or 0 for none.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="LeastReflectivity" command="SetLeastReflectivity" number_of_elements="1"
                            default_values="0">
        <Documentation>In dBZ. Weaker cells get no line. 0 marks the strong tracks of the series.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Isotherms" command="SetIsotherms" number_of_elements="2" default_values="0 0">
        <Documentation>The heights of 0 and -20 °C, in km above sea level. MESH is unknown without them.</Documentation>
      </DoubleVectorProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <Visibility replace_input="0"/>
        <Representation view="RenderView" port="0" type="SquallCellsRepresentation"/>
        <View type="None" port="1"/>
        <View type="None" port="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="representations">
    <SquallCellsProxy name="SquallCellsRepresentation" class="vtkSquallCellsRepresentation"
                      processes="client|renderserver|dataserver">
      <InputProperty name="Input" command="SetInputConnection"/>
      <IntVectorProperty name="Visibility" command="SetVisibility" number_of_elements="1"
                         default_values="1" panel_visibility="never"/>
      <IntVectorProperty name="Light" command="SetLight" number_of_elements="1" default_values="0"
                         is_internal="1" panel_visibility="never"/>
      <IntVectorProperty name="Follow" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>
          As time changes, the camera, the clipping and the cross-sections move with the picked track.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="TakeStormMotion" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>The track that is followed sets the reader's Storm Motion, for storm-relative velocity.</Documentation>
      </IntVectorProperty>
    </SquallCellsProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
