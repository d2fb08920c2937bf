<?xml version="1.0"?>
<!-- A six-joint arm without any inertia: its kinematics work, and its dynamics are refused. -->
<robot name="no-inertia">
  <link name="foot"/>
  <link name="turret"/>
  <link name="upper"/>
  <link name="lower"/>
  <link name="cuff"/>
  <link name="palm"/>
  <link name="tool"/>
  <joint name="waist" type="continuous">
    <parent link="foot"/><child link="turret"/><origin xyz="0 0 0.3"/><axis xyz="0 0 1"/>
  </joint>
  <joint name="shoulder" type="continuous">
    <parent link="turret"/><child link="upper"/><origin xyz="0.05 0.1 0"/><axis xyz="0 1 0"/>
  </joint>
  <joint name="elbow" type="continuous">
    <parent link="upper"/><child link="lower"/><origin xyz="0 -0.1 0.4"/><axis xyz="0 1 0"/>
  </joint>
  <joint name="roll" type="continuous">
    <parent link="lower"/><child link="cuff"/><origin xyz="0.2 0 0.03"/><axis xyz="1 0 0"/>
  </joint>
  <joint name="pitch" type="continuous">
    <parent link="cuff"/><child link="palm"/><origin xyz="0.15 0 0"/><axis xyz="0 1 0"/>
  </joint>
  <joint name="spin" type="continuous">
    <parent link="palm"/><child link="tool"/><origin xyz="0.08 0 0" rpy="0 1.5 0"/>
    <axis xyz="0 0 1"/>
  </joint>
</robot>
