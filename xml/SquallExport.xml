<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="TrueCoordinates" class="vtkSquallTrueCoordinates" label="True Coordinates">
      <Documentation short_help="Move sweeps, rings or surfaces to longitude, latitude and height.">
        Each point becomes its longitude, its latitude, and its height in metres above sea level, so
        that Save Data writes those.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkPointSet"/></DataTypeDomain>
        <Documentation>Anything that was made from the NEXRAD Reader.</Documentation>
      </InputProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <View type="None"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="writers">
    <WriterProxy name="SquallNetCDFWriter" class="vtkSquallExportWriter">
      <Documentation short_help="Write a radar or a product as CF NetCDF.">
        Writes the full resolution behind the image on a grid of latitude, longitude and true height.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection" panel_visibility="never">
        <DataTypeDomain name="input_type" composite_data_supported="0">
          <DataType value="vtkImageData"/>
        </DataTypeDomain>
        <InputArrayDomain name="frame" attribute_type="field" number_of_components="4"/>
      </InputProperty>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" default_values="" panel_visibility="never">
        <Documentation>The file to write.</Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="Spacing" command="SetSpacing" number_of_elements="1" default_values="0">
        <Documentation>In km. 0 is 1 km, or 0.25 km for a product.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Region" command="SetRegion" number_of_elements="4" default_values="0 0 0 0">
        <Documentation>West, east, south and north, in degrees. All zero for all that the radars cover.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="WriteTimeSteps" command="SetWriteTimeSteps" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Write every time step into the one NetCDF file.</Documentation>
      </IntVectorProperty>
      <Hints>
        <WriterFactory extensions="nc" file_description="Radar NetCDF"/>
      </Hints>
    </WriterProxy>

    <WriterProxy name="SquallGeoTIFFWriter" class="vtkSquallExportWriter" base_proxygroup="writers"
                 base_proxyname="SquallNetCDFWriter">
      <Documentation short_help="Write a product as GeoTIFF.">The product at the present time step.</Documentation>
      <Hints>
        <WriterFactory extensions="tif" file_description="Radar Product GeoTIFF"/>
      </Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
