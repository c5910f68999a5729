<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="SquallCrossSection" class="vtkSquallCrossSection" label="Squall Cross Section">
      <Documentation short_help="Cut a radar between two places.">
        An upright curtain at the full resolution, with each field that the reader has loaded. Clear
        air is left out, and unknown air is grey. Squall Chart shows it with axes, in a view of its own.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkImageData"/></DataTypeDomain>
        <Documentation>The Volume output of the NEXRAD Reader.</Documentation>
      </InputProperty>
      <DoubleVectorProperty name="Start" command="SetStart" number_of_elements="2" default_values="0 0">
        <Documentation>The latitude and the longitude of end A.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="End" command="SetEnd" number_of_elements="2" default_values="0 0">
        <Documentation>The latitude and the longitude of end B.</Documentation>
      </DoubleVectorProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <Visibility replace_input="0"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="representations">
    <SquallRepresentationProxy name="SquallChartRepresentation" class="vtkSquallChartRepresentation"
                               base_proxygroup="internal_representations"
                               base_proxyname="SquallRepresentation"
                               processes="client|renderserver|dataserver" si_class="vtkSIProxy">
      <Documentation>A cross-section as a chart that fills the view.</Documentation>
      <IntVectorProperty name="Beams" command="SetBeams" number_of_elements="1" default_values="0" label="Beams">
        <BooleanDomain name="bool"/>
        <Documentation>Draw the centres of the nearest radar's beams.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Knots" command="SetKnots" number_of_elements="1" default_values="0" label="Knots">
        <BooleanDomain name="bool"/>
        <Documentation>Give the legend of a speed in knots.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Light" command="SetLight" number_of_elements="1" default_values="0"
                         is_internal="1"/>
    </SquallRepresentationProxy>

    <Extension name="GeometryRepresentation">
      <RepresentationType subproxy="SquallChartRepresentation" text="Squall Chart"/>
      <SubProxy>
        <Proxy name="SquallChartRepresentation" proxygroup="representations" proxyname="SquallChartRepresentation"/>
        <ShareProperties subproxy="SurfaceRepresentation">
          <Exception name="Input"/>
          <Exception name="Visibility"/>
        </ShareProperties>
        <ExposedProperties>
          <PropertyGroup label="Squall Chart">
            <Property name="Beams" exposed_name="SquallBeams"/>
            <Property name="Knots" exposed_name="SquallKnots"/>
            <Hints>
              <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                       property="Representation" value="Squall Chart"/>
            </Hints>
          </PropertyGroup>
        </ExposedProperties>
      </SubProxy>
    </Extension>
  </ProxyGroup>
</ServerManagerConfiguration>
