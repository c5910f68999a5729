<ServerManagerConfiguration>
  <ProxyGroup name="internal_representations">
    <Proxy name="SquallRepresentation">
      <InputProperty name="Input" command="SetInputConnection">
        <InputArrayDomain name="input_array" attribute_type="any" optional="1"/>
      </InputProperty>
      <IntVectorProperty name="Visibility" command="SetVisibility" number_of_elements="1"
                         default_values="1"/>

      <!-- These follow the display's properties of the same names. -->
      <IntVectorProperty name="ForceUseCache" command="SetForceUseCache" number_of_elements="1"
                         default_values="0" is_internal="1"/>
      <DoubleVectorProperty name="ForcedCacheKey" command="SetForcedCacheKey" number_of_elements="1"
                            default_values="none" is_internal="1"/>
      <StringVectorProperty name="ColorArrayName" command="SetInputArrayToProcess"
                            number_of_elements="5" element_types="0 0 0 0 2"/>
      <ProxyProperty name="LookupTable" command="SetColor"/>
      <DoubleVectorProperty name="Opacity" command="SetOpacity" number_of_elements="1"
                            default_values="1"/>
      <DoubleVectorProperty name="Position" command="SetPosition" number_of_elements="3"
                            default_values="0 0 0"/>
      <DoubleVectorProperty name="Scale" command="SetScale" number_of_elements="3"
                            default_values="1 1 1"/>
      <DoubleVectorProperty name="Orientation" command="SetOrientation" number_of_elements="3"
                            default_values="0 0 0"/>
      <DoubleVectorProperty name="Origin" command="SetOrigin" number_of_elements="3"
                            default_values="0 0 0"/>

      <!-- These follow the display's SquallCutaway. -->
      <ProxyProperty name="ClipBox" command="SetClipBox" null_on_empty="1"/>
      <ProxyProperty name="ClipPlane" command="SetClipPlane" null_on_empty="1"/>
      <StringVectorProperty name="OpacityArray" command="SetOpacityArray" number_of_elements="1"
                            default_values="None"/>
      <ProxyProperty name="OpacityArrayFunction" command="SetOpacityArrayFunction"/>
      <DoubleVectorProperty name="OpacityRange" command="SetOpacityRange" number_of_elements="2"
                            default_values="0 0"/>

      <IntVectorProperty name="MemoryBudget" label="Memory Budget" command="SetMemoryBudget" number_of_elements="1"
                         default_values="256">
        <IntRangeDomain name="range" min="1"/>
        <Documentation>MiB of main memory for bricks or points. It changes speed, never the picture.</Documentation>
      </IntVectorProperty>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
