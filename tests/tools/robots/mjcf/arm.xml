<mujoco model="arm">
  <!-- Masses from geoms and a total, classes, frames, a spring, and a body with two joints. -->
  <compiler meshdir="../arm_description/meshes" settotalmass="6"/>
  <default>
    <joint damping="0.5" frictionloss="0.5" armature="0.02" range="-140 140"/>
    <default class="red"><geom rgba="1 0 0 1"/></default>
  </default>
  <asset><mesh name="block" file="block.obj" scale="0.3 0.06 0.06"/></asset>
  <worldbody>
    <frame pos="0 0 0.1" euler="0 0 20">
      <body name="upper_arm" pos="0 0 0.3">
        <joint name="pan" axis="0 0 1" pos="-0.05 0 0"/>
        <joint name="shoulder" axis="0 1 0" ref="10" stiffness="3" springref="20"/>
        <geom type="capsule" fromto="0 0 0 0.4 0 0" size="0.04"/>
        <geom size="0.06" group="3" mass="0"/>
        <include file="parts/forearm.xml"/>
      </body>
    </frame>
  </worldbody>
  <keyframe><key name="kept" qpos="0 0 1"/></keyframe>
</mujoco>
