vtk_module_add_module(SquallIO
  ${module_kind}
  CLASSES
    vtkNEXRADReader
    vtkSquallExportWriter
    vtkSquallGeoJSONReader
    vtkSquallStoreReader
    vtkSquallStoreWriter
    vtkSquallTerrainReader
  PRIVATE_CLASSES
    vtkSquallOutputs)
vtk_module_link(SquallIO PRIVATE squall_for_modules)
