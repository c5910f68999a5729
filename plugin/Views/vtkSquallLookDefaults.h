/**
 * @class vtkSquallLookDefaults
 * @brief Gives a display of radar the defaults that suit its look, its blend and its field.
 *
 * In the Lit look, reflectivity gets a veil, a shell and a core; other fields are painted on it;
 * and isosurfaces and legends get values that suit the field. Whatever the user has changed stays
 * as it is.
 */
#ifndef vtkSquallLookDefaults_h
#define vtkSquallLookDefaults_h

#include "squall/field.h"

class vtkSMProxy;

class vtkSquallLookDefaults
{
public:
  /**
   * A display in the Classic look is left alone, unless `lookChanged`.
   */
  static void Apply(vtkSMProxy* display, bool lookChanged);

  /**
   * Gives the legends of a colour map plain round numbers, if a Lit display uses that map.
   */
  static void TidyLegends(vtkSMProxy* colorMap);

  /**
   * Returns false unless the display is coloured by an array that has a radar field's full name.
   */
  static bool FindField(vtkSMProxy* display, squall_field& field);
};

#endif
