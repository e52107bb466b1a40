models:
  - name: boundaries
    description: >-
      One row per survey, level and shape of the files named under the setting boundaries, simplified for maps. It is
      empty without that setting.
    data_tests:
      - proxdet.unique_key:
          name: boundaries_key_is_unique
          arguments: {columns: [survey_id, area_level, shape_number]}
    columns:
      - name: survey_id
        data_type: varchar
        description: The survey whose areas the shapes were matched to.
      - name: area_level
        data_type: varchar
        description: region or district.
      - name: shape_number
        data_type: integer
        description: The shape's place in its map, from 1.
      - name: population_id
        data_type: varchar
        description: Key of the area's total population. Null for a shape that matched no area.
      - name: area
        data_type: varchar
        description: The area, as the other tables name it. Null for a shape that matched no area.
      - name: parent_area
        data_type: varchar
        description: A district's region, or a region's nation. An unmatched district has it where it is known.
      - name: shape_name
        data_type: varchar
        description: The shape's name in its file.
      - name: file_name
        data_type: varchar
        description: The file, and the layer within a ZIP file.
      - name: geometry
        data_type: varchar
        description: >-
          A GeoJSON MultiPolygon, in degrees of longitude and latitude. In a country that crosses the 180th meridian,
          longitudes run on beyond 180.
