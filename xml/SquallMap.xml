<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="SquallMap" class="vtkSquallMap" label="Squall Map">
      <Documentation short_help="Borders, cities, range rings and a height scale under a radar.">
        Draws the land under a radar scene. It follows the reader's frame, and covers what the radars do.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkDataObject"/></DataTypeDomain>
        <Documentation>Any output of the NEXRAD Reader.</Documentation>
      </InputProperty>
      <IntVectorProperty name="Borders" command="SetBorders" number_of_elements="1"
                         default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>Of states and countries, and the coasts.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Cities" command="SetCities" number_of_elements="1"
                         default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>The 40 largest, with more weight on those near the middle.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Graticule" command="SetGraticule" number_of_elements="1"
                         default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>Lines of latitude and longitude.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="RangeRings" command="SetRangeRings" number_of_elements="1"
                         default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>The sites, and circles round them in km.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="HeightScale" command="SetHeightScale" number_of_elements="1"
                         default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>A mast with marks at 5, 10 and 15 km above sea level.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Ground" command="SetGround" number_of_elements="1"
                         default_values="1" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>In the Globe frame, the surface of the earth.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Lift" command="SetLift" number_of_elements="1"
                            default_values="0" panel_visibility="advanced">
        <Documentation>In metres above the lowest radar. Raise it to clear terrain.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Region" command="SetRegion" number_of_elements="4"
                            default_values="0 0 0 0" panel_visibility="advanced">
        <Documentation>West, east, south and north, in km of the Map frame. All zero for all that the radars cover.</Documentation>
      </DoubleVectorProperty>
      <StringVectorProperty name="NaturalEarthFolder" command="SetFolder"
                            number_of_elements="1" default_values="" panel_visibility="advanced">
        <FileListDomain name="files"/>
        <Hints><UseDirectoryName/></Hints>
        <Documentation>That holds the shapefiles. Empty for the installed ones.</Documentation>
      </StringVectorProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <Visibility replace_input="0"/>
        <Representation view="RenderView" type="SquallMapRepresentation"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="Georeference" class="vtkSquallGeoreference" label="Georeference">
      <Documentation short_help="Put longitude, latitude and height into the frame of a radar.">
        Moves any data whose x is longitude and whose y is latitude, in degrees, to its place beside
        the radar: terrain, warning polygons, or the fields of a model.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkDataSet"/></DataTypeDomain>
        <InputArrayDomain name="scalars" attribute_type="any" number_of_components="1" optional="1"/>
        <InputArrayDomain name="vectors" attribute_type="any" number_of_components="3" optional="1"/>
        <Documentation>The data to place.</Documentation>
      </InputProperty>
      <InputProperty name="Radar" command="SetRadarConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkDataObject"/></DataTypeDomain>
        <Documentation>Any output of the NEXRAD Reader.</Documentation>
      </InputProperty>
      <StringVectorProperty name="HeightArray" command="SetHeightArray" number_of_elements="1" default_values="None">
        <ArrayListDomain name="array_list" none_string="None" input_domain_name="scalars">
          <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Hints><NoDefault/></Hints>
        <Documentation>The heights above sea level. With None they are the z coordinates.</Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="MetresPerUnit" command="SetMetresPerUnit" number_of_elements="1"
                            default_values="1">
        <Documentation>The unit of the heights, in metres: 1000 for km, 0.3048 for feet.</Documentation>
      </DoubleVectorProperty>
      <StringVectorProperty name="WindArray" command="SetWindArray" number_of_elements="1" default_values="None">
        <ArrayListDomain name="array_list" none_string="None" input_domain_name="vectors">
          <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Hints><NoDefault/></Hints>
        <Documentation>A wind towards the east, the north and up. It is turned with the frame, into SceneWind.</Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="Lift" command="SetLift" number_of_elements="1"
                            default_values="0" panel_visibility="advanced">
        <Documentation>Metres to add to every height.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="FlatSea" command="SetFlatSea" number_of_elements="1"
                         default_values="1" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>Raise what is under sea level to it.</Documentation>
      </IntVectorProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <Visibility replace_input="0"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="representations">
    <RepresentationProxy name="SquallMapRepresentation" class="vtkSquallMapRepresentation"
                         processes="client|renderserver|dataserver">
      <InputProperty name="Input" command="SetInputConnection"/>
      <IntVectorProperty name="Visibility" command="SetVisibility" number_of_elements="1"
                         default_values="1" panel_visibility="never"/>
      <DoubleVectorProperty name="LineWidth" command="SetLineWidth" number_of_elements="1"
                            default_values="1">
        <Documentation>In pixels.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="FontSize" command="SetFontSize" number_of_elements="1" default_values="13">
        <IntRangeDomain name="range" min="0" max="48"/>
        <Documentation>Of the labels, in points. 0 hides them.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="LabelColor" command="SetLabelColor" number_of_elements="3"
                            default_values="0.9 0.9 0.9" panel_widget="color_selector">
        <Documentation>Red, green and blue, from 0 to 1.</Documentation>
      </DoubleVectorProperty>
    </RepresentationProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
