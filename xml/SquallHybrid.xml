<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <SquallRepresentationProxy name="SquallHybridRepresentation"
                               class="vtkSquallHybridRepresentation"
                               base_proxygroup="representations"
                               base_proxyname="SquallVolumeRepresentation"
                               processes="client|renderserver|dataserver" si_class="vtkSIProxy">
      <Documentation>A small volume, and points where that is wrong.</Documentation>
      <IntVectorProperty name="Goal" label="Goal" command="SetGoal" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Largest Error"/>
          <Entry value="2" text="Points"/>
          <Entry value="3" text="Megabytes"/>
        </EnumerationDomain>
        <Documentation>What the hybrid must meet. Automatic is a point for 40 voxels.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Amount" label="Goal Amount" command="SetAmount"
                            number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>The goal's error in the array's unit, its number of points, or its MB.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Filter" label="Filter" command="SetFilter" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Cubic"/>
          <Entry value="1" text="Bounded"/>
        </EnumerationDomain>
        <Documentation>That makes the small volume. Bounded never overestimates by more than the error.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Reduction" label="Reduction" command="SetReduction" number_of_elements="1"
                         default_values="4">
        <EnumerationDomain name="enum">
          <Entry value="2" text="2"/>
          <Entry value="4" text="4"/>
        </EnumerationDomain>
        <Documentation>Of the small volume, along each axis.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Detail" label="Detail" command="SetDetail" number_of_elements="1"
                            default_values="1">
        <DoubleRangeDomain name="range" min="0" max="1"/>
        <Documentation>The share of the points to use, largest errors first. It needs no rebuild.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Parts" label="Show" command="SetParts" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Volume and Points"/>
          <Entry value="1" text="Volume"/>
          <Entry value="2" text="Points"/>
        </EnumerationDomain>
        <Documentation>The parts to draw.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Shape" label="Point Shape" command="SetShape" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Square"/>
          <Entry value="1" text="Gaussian"/>
        </EnumerationDomain>
        <Documentation>A square point corrects its own voxel, and a Gaussian one also those round it.</Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="Summary" label="Summary" command="GetSummary" information_only="1"
                            number_of_elements="1" default_values="">
        <Documentation>The size, the points in use, and the largest error in the array's unit.</Documentation>
      </StringVectorProperty>
    </SquallRepresentationProxy>

    <Extension name="UniformGridRepresentation">
      <RepresentationType subproxy="SquallHybridRepresentation" text="Squall Hybrid"/>
      <SubProxy>
        <Proxy name="SquallHybridRepresentation" proxygroup="representations"
               proxyname="SquallHybridRepresentation"/>
        <!-- All that it has in common with Squall Volume is set there. -->
        <ShareProperties subproxy="SquallVolumeRepresentation">
          <Exception name="Input"/>
          <Exception name="Visibility"/>
        </ShareProperties>
        <ExposedProperties>
          <PropertyGroup label="Squall Hybrid">
            <Property name="Goal" exposed_name="SquallHybridGoal"/>
            <Property name="Amount" exposed_name="SquallHybridAmount"/>
            <Property name="Detail" exposed_name="SquallHybridDetail"/>
            <Property name="Parts" exposed_name="SquallHybridParts"/>
            <Property name="Shape" exposed_name="SquallHybridShape" panel_visibility="advanced"/>
            <Property name="Filter" exposed_name="SquallHybridFilter" panel_visibility="advanced"/>
            <Property name="Reduction" exposed_name="SquallHybridReduction" panel_visibility="advanced"/>
            <Property name="Summary" exposed_name="SquallHybridSummary" panel_visibility="default"/>
            <Hints>
              <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                       property="Representation" value="Squall Hybrid"/>
            </Hints>
          </PropertyGroup>
        </ExposedProperties>
      </SubProxy>
    </Extension>
  </ProxyGroup>
</ServerManagerConfiguration>
