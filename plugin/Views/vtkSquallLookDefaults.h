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

#include "product/quantity.h"

#include <vector>

class vtkSMProxy;

class vtkSquallLookDefaults
{
public:
  /**
   * A display in the Classic look is left alone, unless `lookChanged`.
   */
  static void Apply(vtkSMProxy* display, bool lookChanged);

  /**
   * Returns the displays and legends that use a colour map.
   */
  static std::vector<vtkSMProxy*> UsersOf(vtkSMProxy* colorMap);

  /**
   * Gives the legends of a colour map plain round numbers, if a Lit display or a plan view uses it.
   */
  static void TidyLegends(vtkSMProxy* colorMap);

  /**
   * Returns false unless the display is coloured by an array that has the full name of a field or a
   * product.
   */
  static bool FindQuantity(vtkSMProxy* display, sq_quantity& quantity);

  /**
   * In the reader's image, clear and unknown air have the two lowest values of reflectivity. A
   * display such as a slice's would give them the colour of the weakest echo. This makes all under
   * the scale grey, if the display has such values.
   */
  static void GreyUnknownAir(vtkSMProxy* display);

  /**
   * Takes the shading off a cross-section, so that it has the legend's very colours.
   */
  static void LightCurtain(vtkSMProxy* display);

  /**
   * Colours the displays of a Squall Product by the product that it now makes.
   */
  static void FollowProduct(vtkSMProxy* source);

  /**
   * Sets a proxy's property Light by the palette.
   */
  static void FollowPalette(vtkSMProxy* proxy);
};

#endif
