// OpenGL's functions, which VTK loads through glad from 9.4 on, and through GLEW before.
#ifndef vtkSquallOpenGL_h
#define vtkSquallOpenGL_h

#if VTK_MODULE_ENABLE_VTK_glad
#include <vtk_glad.h>
#else
#include <vtk_glew.h>
#endif

#endif
