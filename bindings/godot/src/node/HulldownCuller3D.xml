<?xml version="1.0" encoding="UTF-8" ?>
<class name="HulldownCuller3D" inherits="Node3D">
	<brief_description>
		Stops Godot from drawing what is hidden, with no bake and no change to the picture.
	</brief_description>
	<description>
		Add one anywhere in a scene, and it culls that [World3D] for all its cameras. Opaque [MeshInstance3D] and [OccluderInstance3D] nodes hide what is behind them. [MeshInstance3D] and [MultiMeshInstance3D] nodes are hidden.
		It reads the scene over the first frames and builds on a worker thread. Nothing is hidden until then. It works in the [RenderingServer] alone, so no node's properties change.
		Each frame checks the nodes that it hides for changes. Nodes in the group [code]hulldown_static[/code], and their children, are spared that. One of them that moves while it is hidden appears some frames late.
		What it does not understand hides nothing and is never hidden. See [method get_left_alone].
	</description>
	<tutorials>
	</tutorials>
	<methods>
		<method name="get_counts" qualifiers="const">
			<return type="Dictionary" />
			<description>
				Returns the last frame's counts, which the debugger's monitors also show under Hulldown:
				- [code]in_view[/code]: the nodes in a camera's view that could be hidden;
				- [code]hidden[/code]: those of them that were;
				- [code]shadows_only[/code]: those of the hidden that still cast shadows;
				- [code]hidden_instances[/code]: the instances that were not drawn, of the [MultiMesh]es in view;
				- [code]occluders[/code]: the nodes in plain sight that may hide others;
				- [code]microseconds[/code]: the time that this node took.
			</description>
		</method>
		<method name="get_left_alone" qualifiers="const">
			<return type="Array" />
			<description>
				Returns a [Dictionary] for each node that is never hidden or that hides nothing. [code]node[/code] is the node. [code]never_hidden[/code] and [code]hides_nothing[/code] each give the reason, or are empty.
			</description>
		</method>
		<method name="get_status" qualifiers="const">
			<return type="String" />
			<description>
				Returns why nothing is being hidden, or why the terrain hides nothing. It is empty when all is well.
			</description>
		</method>
		<method name="is_building" qualifiers="const">
			<return type="bool" />
			<description>
				Returns [code]true[/code] while part of the scene does not hide yet. A loading screen can wait for it.
			</description>
		</method>
		<method name="is_hidden" qualifiers="const">
			<return type="bool" />
			<param index="0" name="node" type="Node" />
			<description>
				Returns [code]true[/code] if [param node] was kept from the cameras in the last frame. One that is out of view may or may not have been.
			</description>
		</method>
	</methods>
	<members>
		<member name="cull_instances" type="bool" setter="set_cull_instances" getter="is_culling_instances" default="false">
			If [code]true[/code], single instances of a [MultiMesh] are hidden too. That spares the GPU and costs processor time. A [MultiMesh] is still drawn whole while it changes, if it has a custom AABB, or if its shader reads [code]INSTANCE_ID[/code].
		</member>
		<member name="enabled" type="bool" setter="set_enabled" getter="is_enabled" default="true">
			If [code]false[/code], everything is put back at once.
		</member>
		<member name="frozen" type="bool" setter="set_frozen" getter="is_frozen" default="false">
			If [code]true[/code], it keeps culling for the cameras as they stood, and outlines what is hidden. Move the camera to look behind the scenes. In the editor, it shows this for the scene's own camera. It is not saved.
		</member>
		<member name="terrain" type="NodePath" setter="set_terrain" getter="get_terrain" default="NodePath(&quot;&quot;)">
			Ground that a shader draws: a [CollisionShape3D] with a [HeightMapShape3D] that matches it, or a Terrain3D. With [member terrain_image], any [Node3D] that places the image. It may be moved and scaled, but not turned, and hides only while it is visible.
			A Terrain3D is found without this. Ground that is an ordinary mesh needs nothing set.
		</member>
		<member name="terrain_bounds" type="AABB" setter="set_terrain_bounds" getter="get_terrain_bounds" default="AABB(0, 0, 0, 0, 0, 0)">
			Places [member terrain_image], in the space of [member terrain], or else of this node. The first and last pixels lie on its sides. A value of 0 lies at its bottom, and 1 at its top.
		</member>
		<member name="terrain_image" type="Image" setter="set_terrain_image" getter="get_terrain_image">
			The ground's heights, in the red channel, with columns along X and rows along Z. NAN is a hole. Edits to it are followed.
		</member>
		<member name="terrain_layers" type="int" setter="set_terrain_layers" getter="get_terrain_layers" default="1">
			The render layers that the ground is drawn on. It hides nothing from a camera that sees none of them. A Terrain3D gives its own.
		</member>
		<member name="terrain_lod_distance" type="float" setter="set_terrain_lod_distance" getter="get_terrain_lod_distance" default="0.0">
			For a clipmap: every height is drawn within this distance of the camera, at least every second within twice that, and so on. Zero means that every height is always drawn. A Terrain3D gives its own.
		</member>
		<member name="terrain_margin" type="float" setter="set_terrain_margin" getter="get_terrain_margin" default="0.0">
			How far above or below its heights the ground may be drawn.
		</member>
	</members>
</class>
