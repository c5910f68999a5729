<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <SquallRepresentationProxy name="SquallSplatsRepresentation"
                               class="vtkSquallSplatsRepresentation"
                               base_proxygroup="internal_representations"
                               base_proxyname="SquallRepresentation"
                               processes="client|renderserver|dataserver" si_class="vtkSIProxy">
      <Documentation>Gaussian splats of the radar's gates, or of any points.</Documentation>
      <IntVectorProperty name="Metric" label="Metric" command="SetMetric" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Size"/>
          <Entry value="1" text="Value"/>
          <Entry value="2" text="Size and Value"/>
        </EnumerationDomain>
        <Documentation>What one splat must meet to stand for many points.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Pixels" label="Largest Size" command="SetPixels"
                            number_of_elements="1" default_values="2">
        <DoubleRangeDomain name="range" min="0" max="32"/>
        <Documentation>In pixels, of the cell that one splat stands for. 0 draws every point.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Error" label="Largest Error" command="SetError"
                            number_of_elements="1" default_values="3">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>The RMS error of a splat's value, in the array's unit, for the Value metric.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="FocusRange" label="Focus Range" command="SetFocusRange"
                            number_of_elements="2" default_values="0 0">
        <Documentation>The values, in the array's unit, that must meet the Focus Error. None unless it ascends.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="FocusError" label="Focus Error" command="SetFocusError"
                            number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>The RMS error, in the array's unit, in the Focus Range and in the lens.</Documentation>
      </DoubleVectorProperty>
      <ProxyProperty name="Lens" label="Lens" command="SetLens">
        <ProxyListDomain name="proxy_list">
          <Proxy group="implicit_functions" name="SquallNone"/>
          <Proxy group="implicit_functions" name="SquallLens"/>
        </ProxyListDomain>
        <Documentation>A sphere, in the data's coordinates, inside which splats must meet the Focus Error.</Documentation>
      </ProxyProperty>
      <IntVectorProperty name="Budget" label="Interactive Budget" command="SetBudget"
                         number_of_elements="1" default_values="100000">
        <IntRangeDomain name="range" min="100"/>
        <Documentation>The most splats to draw while the camera moves.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="UnitDistance" label="Opacity Unit Distance"
                            command="SetUnitDistance" number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          The path length, in the scene's unit, that has the opacity of the Color Map Editor. 0 is
          5 km for gates, and the usual spacing for other points.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="SplatCount" label="Splats Drawn" command="GetSplatCount"
                         information_only="1" number_of_elements="1" default_values="0">
        <Documentation>In the last frame.</Documentation>
      </IntVectorProperty>
    </SquallRepresentationProxy>
  </ProxyGroup>
  <ProxyGroup name="implicit_functions">
    <!-- ParaView's own Sphere starts as large as the data. -->
    <Proxy name="SquallLens" class="vtkSphere" label="Sphere">
      <InputProperty name="Input" is_internal="1"/>
      <DoubleVectorProperty name="Center" command="SetCenter" number_of_elements="3"
                            default_values="0 0 0">
        <BoundsDomain name="range" default_mode="mid" mode="normal">
          <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
        </BoundsDomain>
        <Documentation>In the data's coordinates.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Radius" command="SetRadius" number_of_elements="1" default_values="1">
        <BoundsDomain name="bounds" default_mode="max" mode="scaled_extent" scale_factor="0.05">
          <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
        </BoundsDomain>
        <Documentation>In the data's unit.</Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Lens" panel_widget="InteractiveSphere">
        <Property function="Center" name="Center"/>
        <Property function="Radius" name="Radius"/>
        <Property function="Input" name="Input"/>
      </PropertyGroup>
      <Hints><ProxyList><Link name="Input" with_property="Input"/></ProxyList></Hints>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
