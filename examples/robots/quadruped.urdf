<?xml version="1.0"?>
<!-- A quadruped of 32 kg, made up for libmanip. Links are uniform boxes. With each front leg at
     (0, 0.7, -1.4) and each hind leg at (0, -0.7, 1.4), the feet are 0.3824 m under the trunk. -->
<robot name="quadruped">
  <link name="trunk">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="18"/>
      <inertia ixx="0.169" iyy="0.769" izz="0.87" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="lf_roll" type="revolute">
    <parent link="trunk"/>
    <child link="lf_hip"/>
    <origin xyz="0.3 0.2 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.7" upper="0.7" effort="60" velocity="12"/>
  </joint>
  <link name="lf_hip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1.2"/>
      <inertia ixx="0.002" iyy="0.002" izz="0.002" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="lf_pitch" type="revolute">
    <parent link="lf_hip"/>
    <child link="lf_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.8" upper="1.8" effort="60" velocity="12"/>
  </joint>
  <link name="lf_thigh">
    <inertial>
      <origin xyz="0 0 -0.1"/>
      <mass value="1.5"/>
      <inertia ixx="0.00843" iyy="0.00843" izz="0.00123" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="lf_knee" type="revolute">
    <parent link="lf_thigh"/>
    <child link="lf_shank"/>
    <origin xyz="0 0 -0.25"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.5" upper="-0.4" effort="80" velocity="12"/>
  </joint>
  <link name="lf_shank">
    <inertial>
      <origin xyz="0 0 -0.12"/>
      <mass value="0.8"/>
      <inertia ixx="0.00427" iyy="0.00427" izz="0.000213" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="lf_foot_joint" type="fixed">
    <parent link="lf_shank"/>
    <child link="lf_foot"/>
    <origin xyz="0 0 -0.25"/>
  </joint>
  <link name="lf_foot"/>

  <joint name="rf_roll" type="revolute">
    <parent link="trunk"/>
    <child link="rf_hip"/>
    <origin xyz="0.3 -0.2 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.7" upper="0.7" effort="60" velocity="12"/>
  </joint>
  <link name="rf_hip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1.2"/>
      <inertia ixx="0.002" iyy="0.002" izz="0.002" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="rf_pitch" type="revolute">
    <parent link="rf_hip"/>
    <child link="rf_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.8" upper="1.8" effort="60" velocity="12"/>
  </joint>
  <link name="rf_thigh">
    <inertial>
      <origin xyz="0 0 -0.1"/>
      <mass value="1.5"/>
      <inertia ixx="0.00843" iyy="0.00843" izz="0.00123" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="rf_knee" type="revolute">
    <parent link="rf_thigh"/>
    <child link="rf_shank"/>
    <origin xyz="0 0 -0.25"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.5" upper="-0.4" effort="80" velocity="12"/>
  </joint>
  <link name="rf_shank">
    <inertial>
      <origin xyz="0 0 -0.12"/>
      <mass value="0.8"/>
      <inertia ixx="0.00427" iyy="0.00427" izz="0.000213" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="rf_foot_joint" type="fixed">
    <parent link="rf_shank"/>
    <child link="rf_foot"/>
    <origin xyz="0 0 -0.25"/>
  </joint>
  <link name="rf_foot"/>

  <joint name="lh_roll" type="revolute">
    <parent link="trunk"/>
    <child link="lh_hip"/>
    <origin xyz="-0.3 0.2 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.7" upper="0.7" effort="60" velocity="12"/>
  </joint>
  <link name="lh_hip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1.2"/>
      <inertia ixx="0.002" iyy="0.002" izz="0.002" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="lh_pitch" type="revolute">
    <parent link="lh_hip"/>
    <child link="lh_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.8" upper="1.8" effort="60" velocity="12"/>
  </joint>
  <link name="lh_thigh">
    <inertial>
      <origin xyz="0 0 -0.1"/>
      <mass value="1.5"/>
      <inertia ixx="0.00843" iyy="0.00843" izz="0.00123" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="lh_knee" type="revolute">
    <parent link="lh_thigh"/>
    <child link="lh_shank"/>
    <origin xyz="0 0 -0.25"/>
    <axis xyz="0 1 0"/>
    <limit lower="0.4" upper="2.5" effort="80" velocity="12"/>
  </joint>
  <link name="lh_shank">
    <inertial>
      <origin xyz="0 0 -0.12"/>
      <mass value="0.8"/>
      <inertia ixx="0.00427" iyy="0.00427" izz="0.000213" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="lh_foot_joint" type="fixed">
    <parent link="lh_shank"/>
    <child link="lh_foot"/>
    <origin xyz="0 0 -0.25"/>
  </joint>
  <link name="lh_foot"/>

  <joint name="rh_roll" type="revolute">
    <parent link="trunk"/>
    <child link="rh_hip"/>
    <origin xyz="-0.3 -0.2 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.7" upper="0.7" effort="60" velocity="12"/>
  </joint>
  <link name="rh_hip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1.2"/>
      <inertia ixx="0.002" iyy="0.002" izz="0.002" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="rh_pitch" type="revolute">
    <parent link="rh_hip"/>
    <child link="rh_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.8" upper="1.8" effort="60" velocity="12"/>
  </joint>
  <link name="rh_thigh">
    <inertial>
      <origin xyz="0 0 -0.1"/>
      <mass value="1.5"/>
      <inertia ixx="0.00843" iyy="0.00843" izz="0.00123" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="rh_knee" type="revolute">
    <parent link="rh_thigh"/>
    <child link="rh_shank"/>
    <origin xyz="0 0 -0.25"/>
    <axis xyz="0 1 0"/>
    <limit lower="0.4" upper="2.5" effort="80" velocity="12"/>
  </joint>
  <link name="rh_shank">
    <inertial>
      <origin xyz="0 0 -0.12"/>
      <mass value="0.8"/>
      <inertia ixx="0.00427" iyy="0.00427" izz="0.000213" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="rh_foot_joint" type="fixed">
    <parent link="rh_shank"/>
    <child link="rh_foot"/>
    <origin xyz="0 0 -0.25"/>
  </joint>
  <link name="rh_foot"/>
</robot>
