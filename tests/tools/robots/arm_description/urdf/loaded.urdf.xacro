<?xml version="1.0"?>
<robot name="loaded" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="load" default="0.1"/>
  <xacro:include filename="$(find arm_description)/urdf/arm.urdf"/>
  <link name="load">
    <inertial>
      <mass value="${2 * $(arg load)}"/>
      <inertia ixx="1e-4" iyy="1e-4" izz="1e-4" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="grip" type="fixed"><parent link="tool"/><child link="load"/></joint>
</robot>
