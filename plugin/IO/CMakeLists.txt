vtk_module_add_module(SquallIO
  FORCE_STATIC
  CLASSES
    vtkNEXRADReader
    vtkSquallExportWriter
    vtkSquallStoreReader
    vtkSquallStoreWriter
  PRIVATE_CLASSES
    vtkSquallOutputs)
vtk_module_link(SquallIO PRIVATE squall_export squall_figure squall_library squall_private)
