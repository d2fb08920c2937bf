<package format="3"><name>arm_description</name></package>
