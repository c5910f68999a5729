<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="SquallScene" class="vtkPassThrough" label="Squall Scene">
      <Documentation short_help="Light, land, towns and a caption for a radar.">
        Showing it turns the radar to the Lit look, aims the camera at the storms, and adds the land
        and a caption. Its display has a switch for each part.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkImageData"/></DataTypeDomain>
        <Documentation>The Volume output of the NEXRAD Reader.</Documentation>
      </InputProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <Visibility replace_input="0"/>
        <Representation view="RenderView" type="SquallSceneRepresentation"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="representations">
    <SquallSceneProxy name="SquallSceneRepresentation" class="vtkSquallSceneRepresentation"
                      processes="client|renderserver|dataserver">
      <InputProperty name="Input" command="SetInputConnection"/>
      <IntVectorProperty name="Visibility" command="SetVisibility" number_of_elements="1"
                         default_values="1" panel_visibility="never"/>
      <IntVectorProperty name="Land" command="SetLand" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>Land and water.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Borders" command="SetBorders" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>The borders of states and countries.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Towns" command="SetTowns" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>The largest towns that there is room for.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Radars" command="SetRadars" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>The sites, and range rings round a lone radar.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="ConeOfSilence" command="SetConeOfSilence" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>The air above the highest beam of a lone radar, where it cannot see.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Caption" command="SetCaption" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>The radars, the field and the time, and a note on how to read the picture.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="KeepCameraAboveGround" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>While you turn the view, the horizon stays level and the camera above the ground.</Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="Shapefiles" command="AddShapefile" clean_command="ClearShapefiles"
                            repeat_command="1" number_of_elements_per_command="1" number_of_elements="0">
        <FileListDomain name="files"/>
        <Hints><FileChooser extensions="shp" file_description="Shapefiles"/></Hints>
        <Documentation>More lines to draw, such as counties and roads, in longitude and latitude.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="NaturalEarthFolder" command="SetFolder"
                            number_of_elements="1" default_values="" panel_visibility="advanced">
        <FileListDomain name="files"/>
        <Hints><UseDirectoryName/></Hints>
        <Documentation>The folder of Natural Earth's shapefiles. Empty means the installed ones.</Documentation>
      </StringVectorProperty>
      <!-- Nothing reads this. ParaView 5.13 hands a new display its input's array, and warns if there is no place for it. -->
      <StringVectorProperty name="ColorArrayName" number_of_elements="5" element_types="0 0 0 0 2"
                            is_internal="1" panel_visibility="never">
        <!-- The colour toolbar reports an error unless there is such a domain. This one stays empty. -->
        <ArrayListDomain name="array_list"/>
      </StringVectorProperty>
      <!-- ParaView 6 expects this beside an array's name. -->
      <ProxyProperty name="LookupTable" si_class="vtkSIProperty" is_internal="1" panel_visibility="never"/>
      <IntVectorProperty name="Light" command="SetLight" number_of_elements="1" default_values="0"
                         is_internal="1" panel_visibility="never"/>
      <DoubleVectorProperty name="SectionEnds" command="SetSectionEnds" number_of_elements="4"
                            default_values="0 0 0 0" is_internal="1" panel_visibility="never"/>
    </SquallSceneProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
