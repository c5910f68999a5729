<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <SquallRepresentationProxy name="SquallVolumeRepresentation"
                               class="vtkSquallVolumeRepresentation"
                               base_proxygroup="internal_representations"
                               base_proxyname="SquallRepresentation"
                               processes="client|renderserver|dataserver" si_class="vtkSIProxy">
      <Documentation>Volume rendering by Squall's ray caster.</Documentation>
      <ProxyProperty name="ScalarOpacityFunction" command="SetScalarOpacity"/>

      <!-- These follow the display's properties of the same names. They are also exposed, since
           the panel shows the display's own only for ParaView's Volume. -->
      <IntVectorProperty name="BlendMode" command="SetBlendMode" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Composite"/>
          <Entry value="1" text="Maximum Intensity"/>
          <Entry value="5" text="Isosurface"/>
        </EnumerationDomain>
        <Documentation>Gather light along each ray, or show its largest value, or surfaces.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Shade" command="SetShade" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Light the volume from the camera.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="ScalarOpacityUnitDistance" label="Opacity Unit Distance"
                            command="SetScalarOpacityUnitDistance" number_of_elements="1"
                            default_values="1">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>The path length that has the opacity of the Color Map Editor.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Look" label="Look" command="SetLook" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Classic"/>
          <Entry value="1" text="Lit"/>
        </EnumerationDomain>
        <Documentation>
          Lit has a sun, shadows, and a shell at each step of the opacity function.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="SunAzimuth" label="Sun Azimuth" command="SetSunAzimuth" number_of_elements="1"
                            default_values="250">
        <DoubleRangeDomain name="range" min="0" max="360"/>
        <Documentation>Where the sun stands, in degrees clockwise from north.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SquallLook" value="1"/>
        </Hints>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="SunElevation" label="Sun Elevation" command="SetSunElevation" number_of_elements="1"
                            default_values="45">
        <DoubleRangeDomain name="range" min="10" max="90"/>
        <Documentation>How high the sun stands, in degrees.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SquallLook" value="1"/>
        </Hints>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="GroundShadows" label="Ground Shadows" command="SetGroundShadows" number_of_elements="1"
                            default_values="1">
        <DoubleRangeDomain name="range" min="0" max="1"/>
        <Documentation>From 0 to 1: how dark the shadows on the ground are.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SquallLook" value="1"/>
        </Hints>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Isosurfaces" command="AddIsosurface" clean_command="ClearIsosurfaces"
                            repeat_command="1" number_of_elements_per_command="1"
                            number_of_elements="3" default_values="30 45 55">
        <Documentation>
          Up to 8 values, in the array's unit. Each surface has the colour and the opacity of its value.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SquallBlendMode" value="5"/>
        </Hints>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Highlights" command="SetSpecular" number_of_elements="1"
                            default_values="0">
        <DoubleRangeDomain name="range" min="0" max="1"/>
        <Documentation>From 0 to 1: the strength of specular light, with Shade.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Quality" command="SetQuality" number_of_elements="1"
                            default_values="1">
        <DoubleRangeDomain name="range" min="0.1" max="8"/>
        <Documentation>
          At 1, a voxel covers at most a pixel. 2 asks for half a pixel, and takes half steps.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Backend" command="SetBackend" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Auto"/>
          <Entry value="1" text="CPU"/>
          <Entry value="2" text="CUDA"/>
          <Entry value="3" text="OpenCL"/>
        </EnumerationDomain>
        <Documentation>Auto draws on a GPU if there is one, and else on the CPU.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Device" command="SetDevice" number_of_elements="1"
                         default_values="0">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          A number from "squall info --devices", or 0 for the best that the back end has.
        </Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="BackendInUse" command="GetBackendInUse" information_only="1"
                            number_of_elements="1" default_values="">
        <Documentation>What drew the last frame: cuda, opencl, or the CPU's instruction set.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="BackendNote" command="GetBackendNote" information_only="1"
                            number_of_elements="1" default_values="">
        <Documentation>The card's name, or why the CPU draws in its place.</Documentation>
      </StringVectorProperty>
    </SquallRepresentationProxy>

    <Extension name="UniformGridRepresentation">
      <RepresentationType subproxy="SquallVolumeRepresentation" text="Squall Volume"/>
      <SubProxy>
        <Proxy name="SquallVolumeRepresentation" proxygroup="representations"
               proxyname="SquallVolumeRepresentation"/>
        <ShareProperties subproxy="VolumeRepresentation">
          <Exception name="Input"/>
          <Exception name="Visibility"/>
        </ShareProperties>
        <ShareProperties subproxy="SurfaceRepresentation">
          <Exception name="Input"/>
          <Exception name="Visibility"/>
        </ShareProperties>
        <ShareProperties subproxy="SquallCutaway">
          <Exception name="Input"/>
        </ShareProperties>
        <ExposedProperties>
          <PropertyGroup label="Squall Volume">
            <Property name="Look" exposed_name="SquallLook"/>
            <Property name="SunAzimuth" exposed_name="SquallSunAzimuth"/>
            <Property name="SunElevation" exposed_name="SquallSunElevation"/>
            <Property name="GroundShadows" exposed_name="SquallGroundShadows" panel_visibility="advanced"/>
            <Property name="BlendMode" exposed_name="SquallBlendMode"/>
            <Property name="Isosurfaces" exposed_name="SquallIsosurfaces"/>
            <Property name="Shade" exposed_name="SquallShade"/>
            <Property name="Quality" exposed_name="SquallQuality"/>
            <Property name="ScalarOpacityUnitDistance" exposed_name="SquallOpacityUnitDistance"/>
            <Property name="Highlights" exposed_name="SquallHighlights" panel_visibility="advanced"/>
            <Property name="MemoryBudget" exposed_name="SquallMemoryBudget"
                      panel_visibility="advanced"/>
            <Property name="Backend" exposed_name="SquallBackend" panel_visibility="advanced"/>
            <Property name="Device" exposed_name="SquallDevice" panel_visibility="advanced"/>
            <Property name="BackendInUse" exposed_name="SquallBackendInUse"
                      panel_visibility="advanced"/>
            <Property name="BackendNote" exposed_name="SquallBackendNote"
                      panel_visibility="advanced"/>
            <Hints>
              <PropertyWidgetDecorator type="CompositeDecorator">
                <Expression type="or">
                  <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                           property="Representation" value="Squall Volume"/>
                  <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                           property="Representation" value="Squall Hybrid"/>
                </Expression>
              </PropertyWidgetDecorator>
            </Hints>
          </PropertyGroup>
        </ExposedProperties>
      </SubProxy>
    </Extension>
  </ProxyGroup>
</ServerManagerConfiguration>
