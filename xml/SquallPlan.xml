<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <SquallRepresentationProxy name="SquallPlanRepresentation" class="vtkSquallPlanRepresentation"
                               base_proxygroup="internal_representations"
                               base_proxyname="SquallRepresentation"
                               processes="client|renderserver|dataserver" si_class="vtkSIProxy">
      <Documentation>One tilt, a constant height or a product, flat on the map.</Documentation>
      <IntVectorProperty name="AtHeight" command="SetAtHeight" number_of_elements="1" default_values="0" label="At Height">
        <BooleanDomain name="bool"/>
        <Documentation>Show a constant height, in the place of a tilt. A store always does.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Elevation" command="SetElevation" number_of_elements="1" default_values="-2" label="Elevation">
        <DoubleRangeDomain name="range" min="-2" max="20"/>
        <Documentation>In degrees. The nearest tilt is shown.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Repeat" command="SetRepeat" number_of_elements="1" default_values="0" label="Repeat">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>0 is the tilt's first scan, and 1 its first repeat, as of SAILS.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Height" command="SetHeight" number_of_elements="1" default_values="3" label="Height">
        <DoubleRangeDomain name="range" min="0" max="20"/>
        <Documentation>In km above sea level.</Documentation>
      </DoubleVectorProperty>
    </SquallRepresentationProxy>

    <Extension name="UniformGridRepresentation">
      <RepresentationType subproxy="SquallPlanRepresentation" text="Squall Plan"/>
      <SubProxy>
        <Proxy name="SquallPlanRepresentation" proxygroup="representations" proxyname="SquallPlanRepresentation"/>
        <ShareProperties subproxy="SurfaceRepresentation">
          <Exception name="Input"/>
          <Exception name="Visibility"/>
        </ShareProperties>
        <ExposedProperties>
          <PropertyGroup label="Squall Plan">
            <Property name="Elevation" exposed_name="SquallElevation"/>
            <Property name="Repeat" exposed_name="SquallRepeat"/>
            <Property name="AtHeight" exposed_name="SquallAtHeight"/>
            <Property name="Height" exposed_name="SquallHeight"/>
            <Hints>
              <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                       property="Representation" value="Squall Plan"/>
            </Hints>
          </PropertyGroup>
        </ExposedProperties>
      </SubProxy>
    </Extension>
  </ProxyGroup>
</ServerManagerConfiguration>
