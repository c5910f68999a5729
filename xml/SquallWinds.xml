<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="Winds" class="vtkSquallWinds" label="Winds">
      <Documentation short_help="Retrieve the 3D wind from two or more radars.">
        Fits a wind to the radars' velocities, where their beams cross at 30 degrees or more. Wind is the
        vector for Stream Tracer and Glyph. Updraft is in m/s, and Vorticity in 1/s.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkDataObject"/></DataTypeDomain>
        <Documentation>Any output of the NEXRAD Reader.</Documentation>
      </InputProperty>
      <DoubleVectorProperty name="Region" command="SetRegion" number_of_elements="4" default_values="0 0 0 0">
        <Documentation>In km of the Map frame. All zero for everything that two radars see.</Documentation>
        <Hints><ShowComponentLabels>
          <ComponentLabel component="0" label="West"/><ComponentLabel component="1" label="East"/>
          <ComponentLabel component="2" label="South"/><ComponentLabel component="3" label="North"/>
        </ShowComponentLabels></Hints>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Spacing" command="SetSpacing" number_of_elements="1" default_values="0">
        <Documentation>In km. 0 means 1 km, or more for a large region.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="FreezingLevel" command="SetFreezingLevel" number_of_elements="1"
                            default_values="4.5" panel_visibility="advanced">
        <Documentation>In km above sea level. Weak echo above it falls as snow does.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="KeepWeak" command="SetKeepWeak" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Give the wind also where one radar sees, or the beams cross at a small angle. WindState is 1 there.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <Visibility replace_input="0"/>
        <RepresentationType view="RenderView" type="Outline"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="WindProfile" class="vtkSquallWindProfile" label="Wind Profile">
      <Documentation short_help="Show the wind over one radar as a hodograph.">
        Finds the wind at each height by velocity-azimuth display. The table has Height in km above sea level,
        and speeds in m/s.
      </Documentation>
      <OutputPort index="0" name="Hodograph"/>
      <OutputPort index="1" name="Table"/>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkDataObject"/></DataTypeDomain>
        <Documentation>Any output of the NEXRAD Reader.</Documentation>
      </InputProperty>
      <StringVectorProperty name="Site" command="SetSite" number_of_elements="1" default_values="">
        <Documentation>The id of the radar.</Documentation>
        <Hints><PlaceholderText>the first</PlaceholderText></Hints>
      </StringVectorProperty>
      <IntVectorProperty name="Knots" command="SetKnots" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>For the hodograph, in place of m/s.</Documentation>
      </IntVectorProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <Visibility replace_input="0"/>
        <Representation view="RenderView" port="0" type="SquallHodographRepresentation"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="representations">
    <RepresentationProxy name="SquallHodographRepresentation" class="vtkLogoSourceRepresentation" si_class="vtkSIProxy"
                         base_proxygroup="representations" base_proxyname="LogoSourceRepresentation"
                         processes="client|dataserver|renderserver">
      <Hints><InitializationHelper class="vtkSMSquallHodographHelper"/></Hints>
    </RepresentationProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
