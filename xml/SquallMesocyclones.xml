<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="Mesocyclones" class="vtkSquallMesocyclones" label="Mesocyclones">
      <Documentation short_help="Find rotating updrafts in radar files.">
        Marks each mesocyclone with a ring on each tilt, and lists them in a table. Rotation is in
        m/s, Shear in 1/s, and Diameter, Height, Base and Top in km.
      </Documentation>
      <OutputPort index="0" name="Rings"/>
      <OutputPort index="1" name="Table"/>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkDataObject"/></DataTypeDomain>
        <Documentation>Any output of the NEXRAD Reader.</Documentation>
      </InputProperty>
      <DoubleVectorProperty name="LeastRotation" command="SetLeastRotation" number_of_elements="1"
                            default_values="0">
        <Documentation>In m/s. Weaker ones are left out. None under 14 is ever found.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Thickness" command="SetThickness" number_of_elements="1"
                            default_values="0.5">
        <Documentation>Of the rings, in km.</Documentation>
      </DoubleVectorProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <Visibility replace_input="0"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
